package enlist

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

const (
	basicIEI    = 0x34
	extendedIEI = 0x7a
	non3GPPIEI  = 0xd0

	// The octets of IEI and length.
	basicHead    = 2
	extendedHead = 3

	// What every handset can hold (TS 24.501 5.3.12), and what fits the IE.
	maxBasicEntries    = 10
	maxBasicOctets     = 48
	maxExtendedEntries = 20
)

// A number is one entry of a list.
type number struct {
	bcd         []byte
	categories  byte   // In the basic list.
	subServices []byte // In the extended list, as packed septets.
}

// forEachNumber visits the entries of a whole IE of either list. It fails at one that is cut short.
func forEachNumber(ie []byte, visit func(number)) (ok bool) {
	basic := ie[0] == basicIEI
	rest := ie[basicHead:]
	if !basic {
		rest = ie[min(extendedHead+1, len(ie)):] // EENLV comes first.
	}
	for len(rest) > 0 {
		var first, second []byte
		if first, rest, ok = cutLV(rest); !ok {
			return false
		}
		if basic {
			if len(first) == 0 {
				return false
			}
			visit(number{bcd: first[1:], categories: first[0]})
			continue
		}
		if second, rest, ok = cutLV(rest); !ok {
			return false
		}
		visit(number{bcd: first, subServices: second})
	}
	return true
}

func cutLV(octets []byte) (value, rest []byte, ok bool) {
	size := lv.sizeIn(octets)
	if size == 0 {
		return nil, nil, false
	}
	return octets[1:size], octets[size:], true
}

// checkIEs accepts only what a server would encode. An empty IE is an absent one.
func checkIEs(basic, extended, non3GPP []byte) error {
	inBasic, err := readList(basic, basicIEI, tlv, maxBasicEntries)
	if err != nil {
		return fmt.Errorf("the basic list %w", err)
	}
	inExtended, err := readList(extended, extendedIEI, tlvE, maxExtendedEntries)
	switch {
	case err != nil:
		return fmt.Errorf("the extended list %w", err)
	case len(basic) > basicHead+maxBasicOctets:
		return fmt.Errorf("the basic list has over %d octets", maxBasicOctets)
	case len(extended) > 0 && extended[extendedHead] > 1:
		return errors.New("a spare bit is set beside EENLV")
	case len(non3GPP) > 1 || len(non3GPP) == 1 && non3GPP[0]&^1 != non3GPPIEI:
		return errors.New("the non-3GPP policies are neither d0 nor d1")
	}
	numbers := append(inBasic, inExtended...)
	for i, n := range numbers {
		switch {
		case !isBCD(n.bcd):
			return fmt.Errorf("the number %x is not BCD", n.bcd)
		case n.categories > 0x1f:
			return fmt.Errorf("the number %x has a spare category bit set", n.bcd)
		case !isSubServices(n.subServices):
			return fmt.Errorf("the number %x has invalid sub-services", n.bcd)
		case slices.ContainsFunc(numbers[:i], func(m number) bool { return bytes.Equal(m.bcd, n.bcd) }):
			return fmt.Errorf("the number %x comes twice", n.bcd)
		}
	}
	return nil
}

func readList(ie []byte, iei byte, shape shape, maxEntries int) (numbers []number, err error) {
	switch {
	case len(ie) == 0:
		return nil, nil
	case ie[0] != iei || shape.sizeIn(ie) != len(ie):
		return nil, errors.New("is not one whole IE of its kind")
	case !forEachNumber(ie, func(n number) { numbers = append(numbers, n) }):
		return nil, errors.New("has an entry that is cut short")
	case len(numbers) == 0 || len(numbers) > maxEntries:
		return nil, fmt.Errorf("has %d entries, and not 1 to %d", len(numbers), maxEntries)
	}
	return numbers, nil
}

// isBCD wants at least one digit, and the filler F only in the last half-octet.
func isBCD(octets []byte) bool {
	for i, octet := range octets {
		if octet&0x0f == 0x0f || octet>>4 == 0x0f && i < len(octets)-1 {
			return false
		}
	}
	return len(octets) > 0
}

// Dot-separated labels of letters, digits and inner hyphens (RFC 5031 3). The GSM alphabet has
// these characters where ASCII does.
var subServices = regexp.MustCompile(`^[[:alnum:]]+((-+|\.)[[:alnum:]]+)*$`)

// isSubServices reads packed septets (TS 23.038 6.1.2.3.1). Spare bits must be zeros, except that
// seven of them hold a carriage return.
func isSubServices(packed []byte) bool {
	var text []byte
	var pending, bits uint
	for _, octet := range packed {
		pending |= uint(octet) << bits
		for bits += 8; bits >= 7; bits -= 7 {
			text = append(text, byte(pending&0x7f))
			pending >>= 7
		}
	}
	if bits == 0 {
		text = bytes.TrimSuffix(text, []byte{'\r'})
	}
	return len(packed) == 0 || pending == 0 && subServices.Match(text)
}
