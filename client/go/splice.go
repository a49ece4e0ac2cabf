package enlist

import "bytes"

// Splice returns the message with the IEs in their places. It takes an encoded and not yet
// ciphered REGISTRATION ACCEPT, ATTACH ACCEPT or TRACKING AREA UPDATE ACCEPT.
//
// An IE that is sent replaces those of its kind in the message. If a number would then be in both
// lists, the message's own list goes.
//
// Splice never writes to its argument, nor to that slice's spare capacity. The result is a new
// slice, except that it is the argument itself with no IEs to send, and with an error:
// [ErrOtherMessage] or [ErrMalformed].
func (l *Lists) Splice(message []byte) ([]byte, error) {
	f, start, err := readHead(message)
	if err != nil {
		return message, err
	}
	// In the order of the message: 4G has D- ahead of 7A.
	ours := [...]string{l.Basic.octets, l.Extended.octets, l.Non3GPP.octets}
	if f.ranks[non3GPPIEI] < f.ranks[extendedIEI] {
		ours[1], ours[2] = ours[2], ours[1]
	}
	var dropped rankSet
	for _, ie := range ours {
		if ie != "" {
			dropped.add(f.ranks[ie[0]])
		}
	}
	optional := message[start:]
	if !l.survey(f, optional, &dropped) {
		return message, ErrMalformed
	}
	if dropped == 0 {
		return message, nil
	}

	out := make([]byte, 0, len(message)+len(ours[0])+len(ours[1])+len(ours[2]))
	out = append(out, message[:start]...)
	for _, ie := range ours {
		if ie != "" {
			place := f.placeFor(f.ranks[ie[0]], optional, dropped)
			out = append(f.appendKept(out, optional[:place], dropped), ie...)
			optional = optional[place:]
		}
	}
	return f.appendKept(out, optional, dropped), nil
}

// A rankSet holds kinds of IE, by their rank in one format.
type rankSet uint32

func (s *rankSet) add(rank uint8)     { *s |= 1 << rank }
func (s rankSet) has(rank uint8) bool { return s&(1<<rank) != 0 }

// survey reports whether the optional IEs are whole. Where one list is sent without the other, it
// adds the other to dropped if the message has one of our numbers there.
func (l *Lists) survey(f *format, optional []byte, dropped *rankSet) bool {
	sent, other := l.Basic, byte(extendedIEI)
	if !sent.Present() {
		sent, other = l.Extended, basicIEI
	}
	alone := l.Basic.Present() != l.Extended.Present()
	for len(optional) > 0 {
		size := f.sizeOfIE(optional)
		if size == 0 {
			return false
		}
		if alone && optional[0] == other {
			shared, ok := shareNumber(sent.Encoded(), optional[:size])
			if !ok {
				return false
			}
			if shared {
				dropped.add(f.ranks[other])
			}
		}
		optional = optional[size:]
	}
	return true
}

// shareNumber fails if the entries of theirs cannot be read.
func shareNumber(ours, theirs []byte) (shared, ok bool) {
	ok = forEachNumber(theirs, func(their number) {
		forEachNumber(ours, func(our number) { shared = shared || bytes.Equal(our.bcd, their.bcd) })
	})
	return shared, ok
}

// placeFor gives the end of the last IE that ranks ahead, before the first that ranks after.
// IEs that are unknown or dropped are neither.
func (f *format) placeFor(rank uint8, optional []byte, dropped rankSet) (place int) {
	for end := 0; end < len(optional); {
		theirs := f.ranks[optional[end]]
		end += f.sizeOfIE(optional[end:])
		if theirs == 0 || dropped.has(theirs) {
			continue
		}
		if theirs > rank {
			break
		}
		place = end
	}
	return place
}

func (f *format) appendKept(out, optional []byte, dropped rankSet) []byte {
	for len(optional) > 0 {
		size := f.sizeOfIE(optional)
		if !dropped.has(f.ranks[optional[0]]) {
			out = append(out, optional[:size]...)
		}
		optional = optional[size:]
	}
	return out
}
