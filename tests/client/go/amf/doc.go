// Package amf holds the Go examples of docs/amf.md.
package amf
