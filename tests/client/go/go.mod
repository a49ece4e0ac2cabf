module enlist.example/tests

go 1.26.2

tool (
	google.golang.org/grpc/cmd/protoc-gen-go-grpc
	google.golang.org/protobuf/cmd/protoc-gen-go
)

replace enlist.example/enlist => ../../../client/go

// gRPC and protobuf are at the oldest versions that the client allows.
require (
	enlist.example/enlist v0.0.0
	github.com/free5gc/nas v1.2.3
	google.golang.org/grpc v1.64.1
	google.golang.org/protobuf v1.36.5 // indirect
)

require (
	golang.org/x/net v0.26.0 // indirect
	golang.org/x/sys v0.31.0 // indirect
	golang.org/x/text v0.16.0 // indirect
	google.golang.org/genproto/googleapis/rpc v0.0.0-20240318140521-94a12d6c2237 // indirect
	google.golang.org/grpc/cmd/protoc-gen-go-grpc v1.3.0 // indirect
)
