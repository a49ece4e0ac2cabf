package enlist

// Access is what a handset registers over.
type Access uint8

const (
	Access3GPP Access = iota
	AccessNon3GPP
)

// A Query names the network that a handset registers in: the serving one, and not its home.
type Query struct {
	MCC    string // Three digits.
	MNC    string // Two or three digits: "01" and "001" are different networks. Empty for a country.
	NID    string // Eleven hex digits for an SNPN, or empty.
	Access Access
	// UEMCC is the country that the handset is in, if known. Over non-3GPP access, a handset in
	// another country gets no lists.
	UEMCC string
}

// Source says whose policy an answer came from.
type Source uint8

const (
	SourceNone Source = iota // No policy applies, so there are no IEs.
	SourceCountry
	SourcePLMN
	SourceSNPN
)

// Lists is the answer to a [Query]. It stays valid for ever, and nothing done with it can change
// the client's table.
type Lists struct {
	Basic    IE // Emergency number list, TS 24.008 10.5.3.13.
	Extended IE // Extended emergency number list, TS 24.301 9.9.3.37A.
	Non3GPP  IE // Non-3GPP NW provided policies, TS 24.008 10.5.5.37.
	Revision int64
	Source   Source
}

// An IE is one NAS information element. The zero IE is absent: leave it out of the message.
type IE struct{ octets string }

// Present reports whether there is an IE to send.
func (ie IE) Present() bool { return ie.octets != "" }

// Encoded returns a copy of the whole IE, with its IEI and length. It is empty for an absent IE.
func (ie IE) Encoded() []byte { return []byte(ie.octets) }

// Value returns a copy of the IE without its IEI and length. For Non3GPP that is the low
// half-octet, as one octet. It is empty for an absent IE.
func (ie IE) Value() []byte {
	switch {
	case !ie.Present():
		return nil
	case ie.octets[0] == basicIEI:
		return []byte(ie.octets[basicHead:])
	case ie.octets[0] == extendedIEI:
		return []byte(ie.octets[extendedHead:])
	}
	return []byte{ie.octets[0] & 0x0f}
}
