package enlist

import (
	"fmt"
	"strings"
	"testing"
	"unsafe"
)

// counted puts a length of this many octets ahead of the hex.
func counted(width int, hex string) string {
	return fmt.Sprintf(" %0*x %s", 2*width, len(octets(hex)), hex)
}

// numbered repeats an entry, with another two digits in each.
func numbered(count int, entry string) (hex string) {
	for i := range count {
		hex += fmt.Sprintf(entry, i)
	}
	return hex
}

func basicOf(entries string) string        { return "34" + counted(1, entries) }
func extendedOf(entries string) string     { return "7a" + counted(2, "00"+entries) }
func withSubServices(packed string) string { return extendedOf("01 21" + counted(1, packed)) }

// manyEntries takes about 50 octets each.
func manyEntries(count int) (entries []*chunkEntry) {
	for i := range count {
		entries = append(entries, entryOf(fmt.Sprintf("%03d-%03d", i%1000, i/1000), basic, extended, permitted))
	}
	return entries
}

func TestAnEntryMustBeWhatAServerWouldEncode(t *testing.T) {
	for name, c := range map[string]struct{ basic, extended, non3GPP, problem string }{
		"no IEs":                {},
		"ten basic entries":     {basic: basicOf(numbered(10, "02 00 %02d"))},
		"eleven basic entries":  {basic: basicOf(numbered(11, "02 00 %02d")), problem: "11 entries"},
		"48 octets":             {basic: basicOf("2f 00" + strings.Repeat("11", 46))},
		"49 octets":             {basic: basicOf("30 00" + strings.Repeat("11", 47)), problem: "48 octets"},
		"20 extended entries":   {extended: extendedOf(numbered(20, "01 %02d 00"))},
		"21 extended entries":   {extended: extendedOf(numbered(21, "01 %02d 00")), problem: "21 entries"},
		"an empty basic list":   {basic: "34 00", problem: "0 entries"},
		"only EENLV":            {extended: "7a 0001 00", problem: "0 entries"},
		"not even EENLV":        {extended: "7a 0000", problem: "0 entries"},
		"only an IEI":           {extended: "7a", problem: "one whole IE"},
		"the wrong field":       {basic: extended, problem: "one whole IE"},
		"two IEs in one field":  {basic: basic + permitted, problem: "one whole IE"},
		"a short entry":         {basic: basicOf("04 01 11f0"), problem: "cut short"},
		"no category":           {basic: basicOf("00"), problem: "cut short"},
		"no sub-services field": {extended: extendedOf("01 21"), problem: "cut short"},
		"no digits":             {basic: basicOf("01 01"), problem: "not BCD"},
		"star and hash":         {basic: basicOf("03 00 1ab2")},
		"an early filler":       {basic: basicOf("03 01 f111"), problem: "not BCD"},
		"a low filler":          {basic: basicOf("03 01 111f"), problem: "not BCD"},
		"a spare category bit":  {basic: basicOf("03 21 11f0"), problem: "spare"},
		"a spare EENLV bit":     {extended: "7a 0004 02 01 21 00", problem: "spare"},
		"a spare policy bit":    {non3GPP: "d2", problem: "neither d0 nor d1"},
		"two policies":          {non3GPP: "d1 d1", problem: "neither d0 nor d1"},
		"twice in a list":       {basic: basicOf("02 01 21  02 02 21"), problem: "twice"},
		"in both lists":         {basic: police110, extended: extendedOf("02 11f0 00"), problem: "twice"},
		"traffic, padded":       {extended: withSubServices("7479d86c4e8f1b")},
		"traffic, zero-filled":  {extended: withSubServices("7479d86c4e8f01"), problem: "sub-services"},
		"mountain":              {extended: withSubServices("ed77dd4d0fa7dd")},
		"police.municipal":      {extended: withSubServices("f0373b3d2ebbda75777a9c8687d9")},
		"gas, with a spare bit": {extended: withSubServices("e7f09c"), problem: "sub-services"},
		"a-a":                   {extended: withSubServices("e15618")},
		"a-":                    {extended: withSubServices("e116"), problem: "sub-services"},
		"a dot alone":           {extended: withSubServices("2e"), problem: "sub-services"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := new(assembler).add(wholeTable(1, entryOf("262", c.basic, c.extended, c.non3GPP)))
			if c.problem == "" {
				check(t, err)
			} else {
				expectError(t, err, c.problem)
			}
		})
	}
}

func TestAFaultyStreamIsRefused(t *testing.T) {
	for problem, c := range map[string]*chunk{
		"ahead of the table":    {Complete: true},
		"neither entries":       {Reset_: true},
		"no network":            wholeTable(1, &chunkEntry{}),
		"larger than any store": wholeTable(1, make([]*chunkEntry, maxEntries+1)...),
	} {
		_, err := new(assembler).add(c)
		expectError(t, err, problem)
	}
}

func TestUpdatesCannotGrowATablePastAnyStore(t *testing.T) {
	a := assembler{base: &table{size: maxEntries}}
	_, err := a.add(&chunk{Complete: true, Entries: manyEntries(1)})
	expectError(t, err, "the table is larger")
}

func TestAnUpdateShowsOnlyWhenCompleteAndLeavesTheOldTable(t *testing.T) {
	var a assembler
	add := func(c *chunk) *table {
		table, err := a.add(c)
		check(t, err)
		return table
	}
	removal := entryOf("262-01", "", "", "")
	removal.Removed = true
	query := &Query{MCC: "262", MNC: "01"}

	first := add(wholeTable(1, entryOf("262-01", basic, "", "")))
	if add(&chunk{Entries: []*chunkEntry{removal}}) != nil {
		t.Error("half an update gave a table")
	}
	second := add(&chunk{Revision: 2, Complete: true, Entries: []*chunkEntry{entryOf("262", police110, "", "")}})
	before, _ := lookup(first, query)
	after, _ := lookup(second, query)
	if before.Source != SourcePLMN || after.Source != SourceCountry || second.size != 1 {
		t.Errorf("got %x, and then %x of %d entries", before, after, second.size)
	}
	if add(&chunk{Revision: 2, Complete: true}) != second {
		t.Error("a heartbeat made a new table")
	}
	if add(wholeTable(2)).size != 0 {
		t.Error("a reset kept entries")
	}
}

func TestNetworksShareAnIdenticalExtendedList(t *testing.T) {
	table := tableOf(t, manyEntries(2)...)
	a, _ := lookup(table, &Query{MCC: "000", MNC: "000"})
	b, _ := lookup(table, &Query{MCC: "001", MNC: "000"})
	if !a.Extended.Present() || unsafe.StringData(a.Extended.octets) != unsafe.StringData(b.Extended.octets) {
		t.Error("each has a copy")
	}
}
