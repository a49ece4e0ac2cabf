package enlist_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"net"

	"enlist.example/enlist"
	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
)

// A whole integration: connect at the start, and pass each plain downlink message through Add.
func Example() {
	server, stop := startServer() // In Germany, 110 is the police.
	defer stop()

	client, _ := enlist.Connect("name=amf-1 servers="+server, slog.Default()) // It logs wrong settings.
	defer client.Close()
	client.WaitReady(context.Background()) // An AMF need not wait. Until then it sends no lists.

	serving := enlist.Query{MCC: "262", MNC: "01"}
	fmt.Printf("accept: %x\n", client.Add(serving, []byte{0x7e, 0x00, 0x42, 0x01, 0x01}))
	fmt.Printf("reject: %x\n", client.Add(serving, []byte{0x7e, 0x00, 0x44, 0x03}))
	// Output:
	// accept: 7e004201013404030111f0
	// reject: 7e004403
}

// Open takes the settings as a struct.
func ExampleOpen() {
	server, stop := startServer()
	defer stop()

	client, err := enlist.Open(enlist.Config{Servers: []string{server}, Name: "amf-1"})
	if err != nil {
		log.Print(err) // The AMF can go on with the nil client.
	}
	defer client.Close()
	client.WaitReady(context.Background())

	status := client.Status()
	fmt.Println(status.Ready, status.Revision, status.Err)
	// Output: true 7 <nil>
}

// Lookup is for an AMF that encodes the IEs itself.
func ExampleClient_Lookup() {
	server, stop := startServer()
	defer stop()

	client, _ := enlist.Connect("servers="+server, nil)
	defer client.Close()
	client.WaitReady(context.Background())

	for _, mcc := range []string{"262", "228"} {
		lists, err := client.Lookup(enlist.Query{MCC: mcc, MNC: "01"})
		fmt.Println(mcc, lists.Basic.Present(), lists.Extended.Present(), err)
	}
	// Output:
	// 262 true false <nil>
	// 228 false false <nil>
}

// startServer stands in for `enlist serve`.
func startServer() (address string, stop func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	server := grpc.NewServer()
	enlistv1.RegisterEmergencyListServiceServer(server, germany{})
	go server.Serve(listener)
	return listener.Addr().String(), server.Stop
}

type germany struct {
	enlistv1.UnimplementedEmergencyListServiceServer
}

func (germany) WatchEmergencyLists(_ *enlistv1.WatchEmergencyListsRequest, call enlistv1.EmergencyListService_WatchEmergencyListsServer) error {
	err := call.Send(&enlistv1.WatchEmergencyListsResponse{
		Reset_: true, Complete: true, Revision: 7, DatabaseId: "11111111-1111-1111-1111-111111111111",
		Entries: []*enlistv1.WatchEmergencyListsResponse_Entry{{
			Network:             &enlistv1.Network{Mcc: "262"},
			EmergencyNumberList: []byte{0x34, 0x04, 0x03, 0x01, 0x11, 0xf0},
		}},
	})
	<-call.Context().Done()
	return err
}
