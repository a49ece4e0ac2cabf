package amf

import (
	"log/slog"

	"enlist.example/enlist"
)

type PlmnId struct{ Mcc, Mnc string } // Use the core's own type.

var client *enlist.Client

func StartLists(amfLog *slog.Logger) { client, _ = enlist.Connect("", amfLog) }
func StopLists()                     { client.Close() }

func WithLists(serving *PlmnId, non3GPP bool, plain []byte) []byte {
	var query enlist.Query
	if serving != nil {
		query.MCC, query.MNC = serving.Mcc, serving.Mnc
	}
	if non3GPP {
		query.Access = enlist.AccessNon3GPP
	}
	return client.Add(query, plain)
}
