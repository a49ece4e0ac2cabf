package main

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"

	"enlist.example/enlist"
)

func parseSettings(settings string) (config enlist.Config, err error) {
	var servers, caFile, certFile, keyFile, serverName string
	fields := map[string]*string{
		"servers": &servers, "cache_file": &config.CacheFile, "database_id": &config.DatabaseID,
		"ca_file": &caFile, "cert_file": &certFile, "key_file": &keyFile, "server_name": &serverName,
	}
	for _, setting := range strings.Fields(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if fields[key] == nil {
			return config, fmt.Errorf("%q is no setting", key)
		}
		*fields[key] = value
	}
	config.Servers = strings.Split(servers, ",")
	if caFile != "" {
		config.TLS, err = loadTLS(caFile, certFile, keyFile, serverName)
	}
	return config, err
}

func loadTLS(caFile, certFile, keyFile, serverName string) (*tls.Config, error) {
	config := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: serverName}
	if pem, err := os.ReadFile(caFile); err != nil || !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s is not a readable PEM file", caFile)
	}
	if certFile == "" && keyFile == "" {
		return config, nil
	}
	certificate, err := tls.LoadX509KeyPair(certFile, keyFile)
	config.Certificates = []tls.Certificate{certificate}
	return config, err
}
