package amf

import (
	"log/slog"

	"enlist.example/enlist"
)

// OpenEnlist runs once, at start-up, and waits for no server. Close the client at shutdown.
func OpenEnlist(servers []string, cacheFile string) (*enlist.Client, error) {
	return enlist.Open(enlist.Config{Servers: servers, CacheFile: cacheFile})
}

// WithEmergencyLists runs for each REGISTRATION ACCEPT, between its encoding and its ciphering.
// mcc and mnc are the serving network's. Whatever fails, the result is a message to send.
func WithEmergencyLists(client *enlist.Client, mcc, mnc string, access enlist.Access,
	accept []byte) []byte {
	lists, err := client.Lookup(enlist.Query{MCC: mcc, MNC: mnc, Access: access})
	if err == nil {
		accept, err = lists.Splice(accept)
	}
	if err != nil {
		slog.Warn("registering without emergency numbers", "error", err)
	}
	return accept
}
