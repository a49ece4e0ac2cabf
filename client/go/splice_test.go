package enlist

import (
	"bytes"
	"slices"
	"testing"
)

const (
	// As real cores sent them.
	free5GC = "7e0042010177000bf200f110cafe000000000154070000f110000001150201015e010616012c"
	ella    = "7e0042010177000bf200f11001004193966c014a0300f11054070000f11000000115020101210201005e0106"

	// Up to their optional IEs.
	registration = "7e0042 0101 "
	attach       = "0742 01 21 06 0000f1100001 0003 5201c1 "
	update       = "0749 00 "

	own180  = " 34 04 03 00 81f0 "      // Shares a number with extended.
	own110  = " 7a 0005 00 02 11f0 00 " // Shares a number with basic.
	own112  = " 34 04 03 00 11f2 "
	own1100 = " 7a 0005 00 02 1100 00 "
)

var (
	allLists     = listsOf(basic, extended, permitted)
	onlyBasic    = listsOf(basic, "", "")
	onlyExtended = listsOf("", extended, "")
)

var splices = map[string]struct {
	lists         Lists
	before, after string
}{
	"free5GC's message":    {allLists, free5GC, free5GC + basic + extended + permitted},
	"Ella Core's message":  {allLists, ella, ella + basic + extended + permitted},
	"no optional IEs":      {allLists, registration, registration + basic + extended + permitted},
	"nothing to send":      {Lists{}, registration + "3401ff" + own110 + "d0", registration + "3401ff" + own110 + "d0"},
	"between later IEs":    {allLists, registration + "16012c 730001ff a1 6c0101", registration + "16012c" + basic + extended + "730001ff a1" + permitted + "6c0101"},
	"ahead of unknown IEs": {onlyBasic, registration + "6c0101 e1", registration + basic + "6c0101 e1"},
	"past an unknown IE":   {onlyBasic, registration + "6c0101 b1 e1", registration + "6c0101 b1" + basic + "e1"},
	"IEs out of order":     {onlyBasic, registration + "b1 a1 16012c", registration + "b1" + basic + "a1 16012c"},
	"our IEIs in a value":  {allLists, registration + "1503 347ad0", registration + "1503 347ad0" + basic + extended + permitted},
	"ATTACH ACCEPT": {allLists, attach + "13 00f1100001 5334 1734 5934 640101 6b0101 7c0001ff",
		attach + "13 00f1100001 5334 1734 5934" + basic + "640101" + permitted + "6b0101" + extended + "7c0001ff"},
	"TRACKING AREA UPDATE ACCEPT": {allLists, update + "5a34 57022000 680101 7001ff c1",
		update + "5a34 57022000" + basic + "680101" + permitted + "7001ff c1" + extended},

	"ours replace repeats too":    {allLists, registration + own112 + own110 + "d0" + own180 + "d0", registration + basic + extended + permitted},
	"a replaced IE has no place":  {allLists, registration + "e1" + own112, registration + basic + extended + permitted + "e1"},
	"a replaced IE is not read":   {allLists, registration + "3401ff", registration + basic + extended + permitted},
	"the other list stays":        {onlyBasic, registration + own1100 + "d0", registration + basic + own1100 + "d0"},
	"empty other lists stay":      {onlyBasic, registration + "7a0000 7a000101", registration + basic + "7a0000 7a000101"},
	"a shared number drops 7A":    {onlyBasic, registration + own1100 + own110 + "d0", registration + basic + "d0"},
	"a shared number drops 34":    {onlyExtended, registration + own180 + own112, registration + extended},
	"D- alone leaves their lists": {listsOf("", "", permitted), registration + police110 + own110, registration + police110 + own110 + permitted},
}

func TestSplicePutsEachIEInItsPlace(t *testing.T) {
	for name, c := range splices {
		if got, err := c.lists.Splice(octets(c.before)); err != nil || !bytes.Equal(got, octets(c.after)) {
			t.Errorf("%s: got %x, error %v", name, got, err)
		}
	}
}

func TestSpliceReturnsAMessageThatItRefuses(t *testing.T) {
	for want, messages := range map[error][]string{
		ErrOtherMessage: {"00", "7e02", "7e0044 01", "7e0242 0101", "2742", "0744", "2e0101c2"},
		ErrMalformed: {"", "7e", "7e00", "07", "7e0042", "7e0042 01", "0742 01 21 00 00", "0749",
			registration + "54", registration + "7700", registration + "5402 00", update + "13 00f11000",
			registration + "7a 0003 00 0211", registration + own110 + "7a 0003 00 0121"},
	} {
		for _, message := range messages {
			if got, err := onlyBasic.Splice(octets(message)); err != want || !bytes.Equal(got, octets(message)) {
				t.Errorf("%s: got %x, error %v", message, got, err)
			}
		}
	}
	if _, err := new(Lists).Splice(octets(registration + "54")); err != ErrMalformed {
		t.Errorf("with nothing to send: %v", err)
	}
	if _, err := onlyExtended.Splice(octets(registration + "3401 00")); err != ErrMalformed {
		t.Errorf("with an entry that has no category: %v", err)
	}
}

func TestSpliceAllocatesNothingInABufferWithRoom(t *testing.T) {
	message, buffer := octets(free5GC), make([]byte, 0, 64)
	if n := testing.AllocsPerRun(100, func() { buffer, _ = allLists.Splice(append(buffer[:0], message...)) }); n != 0 || len(buffer) != 64 {
		t.Errorf("%v allocations for %x", n, buffer)
	}
}

// sortIEs gives a message's IEs of our three kinds, and the rest of it.
func sortIEs(t *testing.T, message []byte) (ours map[byte][][]byte, rest []byte) {
	f, offset, err := readHead(message)
	check(t, err)
	ours, rest = map[byte][][]byte{}, slices.Clone(message[:offset])
	for offset < len(message) {
		ie := message[offset:f.shapes[message[offset]].end(message, offset)]
		if len(ie) == 0 {
			t.Fatalf("%x is cut short", message)
		}
		if iei := ieiOf(ie[0]); iei == basicIEI || iei == extendedIEI || iei == non3GPPIEI {
			ours[iei] = append(ours[iei], ie)
		} else {
			rest = append(rest, ie...)
		}
		offset += len(ie)
	}
	return ours, rest
}

func FuzzSplice(f *testing.F) {
	for _, c := range splices {
		f.Add(octets(c.before), c.lists.Basic.Present(), c.lists.Extended.Present(), c.lists.Non3GPP.Present())
	}
	f.Fuzz(func(t *testing.T, message []byte, sendBasic, sendExtended, sendNon3GPP bool) {
		pick := func(hex string, send bool) string { return map[bool]string{true: hex}[send] }
		lists := listsOf(pick(basic, sendBasic), pick(extended, sendExtended), pick(permitted, sendNon3GPP))
		spliced, err := lists.Splice(slices.Clip(slices.Clone(message)))
		if inPlace, _ := lists.Splice(append(make([]byte, 0, len(message)+64), message...)); !bytes.Equal(inPlace, spliced) {
			t.Fatalf("got %x, but %x with room to spare", spliced, inPlace)
		}
		if err != nil || lists == (Lists{}) {
			if !bytes.Equal(spliced, message) {
				t.Fatalf("got %x, error %v", spliced, err)
			}
			return
		}

		_, restBefore := sortIEs(t, message)
		ies, rest := sortIEs(t, spliced)
		if !bytes.Equal(rest, restBefore) {
			t.Fatalf("other IEs changed in %x", spliced)
		}
		for iei, ie := range map[byte]IE{basicIEI: lists.Basic, extendedIEI: lists.Extended, non3GPPIEI: lists.Non3GPP} {
			if ie.Present() && (len(ies[iei]) != 1 || !bytes.Equal(ies[iei][0], ie.Encoded())) {
				t.Fatalf("ours is not the one IE %x in %x", iei, spliced)
			}
		}
		for _, basic := range ies[basicIEI] {
			for _, extended := range ies[extendedIEI] {
				if shared, _ := shareNumber(basic, extended); shared && (sendBasic || sendExtended) {
					t.Fatalf("a number is in both lists of %x", spliced)
				}
			}
		}
		if again, err := lists.Splice(slices.Clone(spliced)); err != nil || !bytes.Equal(again, spliced) {
			t.Fatalf("a second splice turned %x into %x, error %v", spliced, again, err)
		}
	})
}
