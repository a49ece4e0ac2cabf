// Prints a REGISTRATION ACCEPT for 262-01 with its lists. The argument has the client's settings.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"enlist.example/enlist"
)

func main() {
	client, err := enlist.Connect(os.Args[1], nil)
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if err := client.WaitReady(ctx); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x", client.Add(enlist.Query{MCC: "262", MNC: "01"}, []byte{0x7e, 0x00, 0x42, 0x01, 0x01}))
}
