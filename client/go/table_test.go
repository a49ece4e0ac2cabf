package enlist

import (
	"bytes"
	"testing"
)

func sampleTable(t testing.TB) *table {
	return tableOf(t,
		entryOf("310", police110, "", ""),
		entryOf("311-01", basic, extended, permitted),
		entryOf("310-01-00007ed9d5a", "", extended, ""),
		entryOf("310-999-fffffffffff", "", "", "d0"))
}

func TestLookupAnswersAsGetDoes(t *testing.T) {
	all, country, none := listsOf(basic, extended, permitted), listsOf(police110, "", ""), Lists{}
	table := sampleTable(t)
	for name, c := range map[string]struct {
		query  Query
		lists  Lists
		source Source
	}{
		"a PLMN's own":                  {Query{MCC: "311", MNC: "01"}, all, SourcePLMN},
		"another length of MNC":         {Query{MCC: "311", MNC: "001"}, country, SourceCountry},
		"another MCC of the country":    {Query{MCC: "316", MNC: "01"}, country, SourceCountry},
		"a country by a later MCC":      {Query{MCC: "312"}, country, SourceCountry},
		"an unknown country":            {Query{MCC: "317", MNC: "01"}, none, SourceNone},
		"an SNPN, in either case":       {Query{MCC: "310", MNC: "01", NID: "00007ED9d5a"}, listsOf("", extended, ""), SourceSNPN},
		"the last SNPN":                 {Query{MCC: "310", MNC: "999", NID: "fffffffffff"}, listsOf("", "", "d0"), SourceSNPN},
		"an unknown SNPN":               {Query{MCC: "311", MNC: "01", NID: "00000000000"}, none, SourceNone},
		"3GPP access from abroad":       {Query{MCC: "311", MNC: "01", UEMCC: "262"}, all, SourcePLMN},
		"non-3GPP access":               {Query{MCC: "311", MNC: "01", Access: AccessNon3GPP}, listsOf(basic, extended, ""), SourcePLMN},
		"non-3GPP access, same country": {Query{MCC: "311", MNC: "01", Access: AccessNon3GPP, UEMCC: "313"}, listsOf(basic, extended, ""), SourcePLMN},
		"non-3GPP access from abroad":   {Query{MCC: "311", MNC: "01", Access: AccessNon3GPP, UEMCC: "262"}, none, SourcePLMN},
	} {
		c.lists.Revision, c.lists.Source = 7, c.source
		if got, err := lookup(table, &c.query); got != c.lists || err != nil {
			t.Errorf("%s: got %x, error %v", name, got, err)
		}
	}
}

func TestLookupRefusesAWrongQueryEvenWithNoTable(t *testing.T) {
	for _, query := range []Query{
		{}, {MCC: "26"}, {MCC: "2620"}, {MCC: "26a"}, {MCC: "+26"}, {MCC: "26:"}, {MCC: "26`"},
		{MCC: "262", MNC: "1"}, {MCC: "262", MNC: "0001"}, {MCC: "262", MNC: "0f"},
		{MCC: "262", NID: "00007ed9d5a"}, {MCC: "262", MNC: "01", NID: "7ed9d5a"},
		{MCC: "262", MNC: "01", NID: "00007ed9d5g"}, {MCC: "262", MNC: "01", NID: "00007ed9d5@"},
		{MCC: "262", UEMCC: "49"}, {MCC: "262", Access: 2},
	} {
		for _, table := range []*table{nil, sampleTable(t)} {
			if lists, err := lookup(table, &query); lists != (Lists{}) || err != ErrInvalidQuery {
				t.Errorf("%+v: got %x, error %v", query, lists, err)
			}
		}
	}
}

func TestLookupAllocatesNothingWhateverItsResult(t *testing.T) {
	for _, c := range []struct {
		table *table
		query Query
		err   error
	}{
		{sampleTable(t), Query{MCC: "311", MNC: "01", UEMCC: "262"}, nil},
		{sampleTable(t), Query{MCC: "31x"}, ErrInvalidQuery},
		{nil, Query{MCC: "311"}, ErrNotReady},
	} {
		client := Client{state: &state{}}
		client.state.view.Store(&view{held: held{table: c.table}})
		var err error
		if n := testing.AllocsPerRun(100, func() { _, err = client.Lookup(c.query) }); n != 0 || err != c.err {
			t.Errorf("%+v: %v allocations, error %v", c.query, n, err)
		}
	}
}

func TestAnIEGivesCopiesOfItsValueAndItsEncoding(t *testing.T) {
	for whole, value := range map[string]string{
		police110: "03 01 11f0", "7a 0005 00 02 2143 00": "00 02 2143 00", "d0": "00", "d1": "01", "": "",
	} {
		ie := IE{string(octets(whole))}
		clear(ie.Encoded())
		clear(ie.Value())
		if !bytes.Equal(ie.Encoded(), octets(whole)) || !bytes.Equal(ie.Value(), octets(value)) || ie.Present() != (whole != "") {
			t.Errorf("%s: got %x with the value %x", whole, ie.Encoded(), ie.Value())
		}
	}
}
