package enlist

import (
	"context"
	"net"
	"strings"
	"testing"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
)

type reportedNames struct {
	enlistv1.UnimplementedReportServiceServer
	log logBuffer
}

func (l *reportedNames) Report(_ context.Context, report *enlistv1.ReportRequest) (*enlistv1.ReportResponse, error) {
	l.log.Write([]byte("<" + report.Name + ">"))
	return &enlistv1.ReportResponse{}, nil
}

func TestReportsHaveTheNameOfTheConfig(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	server, names := grpc.NewServer(), &reportedNames{}
	enlistv1.RegisterReportServiceServer(server, names)
	go server.Serve(listener)
	defer server.Stop()

	config := Config{Servers: []string{listener.Addr().String()}, Name: "amf 1"}
	open(t, config)
	await(t, "the name", func() bool { return names.log.count("<amf 1>") > 0 })

	config.Name = strings.Repeat("a", 254)
	_, err = Open(config)
	expectError(t, err, "name is over 253 octets")
}
