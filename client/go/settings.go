package enlist

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
)

// Connect is [Open] with the settings of libenlist, such as
//
//	servers=a:50051,b:50051 name=amf-1 cache_file=/var/lib/amf/enlist ca_file=/etc/amf/ca.pem
//
// Empty settings are read from the variable ENLIST_CLIENT. The other keys are database_id, cert_file,
// key_file and server_name. A value with blanks goes in single quotes, inside which a backslash
// escapes the next character. The PEM files are read again for each new connection.
//
// If the settings are wrong, it logs why and returns a nil client, which the AMF can go on with. A
// nil logger is [slog.Default].
func Connect(settings string, logger *slog.Logger) (*Client, error) {
	logger = cmp.Or(logger, slog.Default())
	client, err := connect(cmp.Or(settings, os.Getenv("ENLIST_CLIENT")), logger)
	if err != nil {
		logger.Error("enlist: no lists will be sent, because the settings are wrong", "error", err)
	}
	return client, err
}

func connect(text string, logger *slog.Logger) (*Client, error) {
	s, err := parseSettings(text)
	if err == nil {
		err = s.check()
	}
	if err != nil {
		return nil, fmt.Errorf("enlist: %w", err)
	}
	config := Config{Servers: s.serverList(), Name: s.name, CacheFile: s.cacheFile, DatabaseID: s.databaseID, Logger: logger}
	return start(config, s.readTLS)
}

type settings struct {
	servers, name, cacheFile, databaseID  string
	caFile, certFile, keyFile, serverName string
}

var (
	// "key = value" has a value, and "key= next=value" has none.
	keyPattern    = regexp.MustCompile(`^([^=\s]*)(=|\s+=\s*)?`)
	valuePattern  = regexp.MustCompile(`^(?s:'((?:[^'\\]|\\.)*)'|([^'\s]\S*)?)`)
	escapePattern = regexp.MustCompile(`(?s)\\(.)`)
)

func parseSettings(rest string) (s settings, err error) {
	fields := map[string]*string{
		"servers": &s.servers, "name": &s.name, "cache_file": &s.cacheFile, "database_id": &s.databaseID,
		"ca_file": &s.caFile, "cert_file": &s.certFile, "key_file": &s.keyFile, "server_name": &s.serverName,
	}
	seen := map[string]bool{}
	for rest = strings.TrimSpace(rest); rest != ""; rest = strings.TrimSpace(rest) {
		head := keyPattern.FindStringSubmatch(rest)
		key := head[1]
		rest = rest[len(head[0]):]
		value := valuePattern.FindStringSubmatch(rest)
		switch {
		case head[2] == "":
			return s, fmt.Errorf("%q is not key=value; write such as servers=a:50051,b:50051, and put a value with blanks in single quotes", key)
		case fields[key] == nil:
			return s, fmt.Errorf("%q is not a setting; write one of %s", key, strings.Join(slices.Sorted(maps.Keys(fields)), ", "))
		case seen[key]:
			return s, errors.New(key + " is set twice")
		case strings.HasPrefix(rest, `"`):
			return s, errors.New(key + " is in double quotes; write single ones")
		case strings.HasPrefix(rest, "'") && value[0] == "":
			return s, errors.New(key + " has no closing quote")
		}
		seen[key], *fields[key] = true, escapePattern.ReplaceAllString(value[1], "$1")+value[2]
		rest = rest[len(value[0]):]
	}
	return s, nil
}

func (s settings) serverList() []string {
	return strings.FieldsFunc(s.servers, func(r rune) bool { return r == ',' || r == ' ' })
}

func (s settings) check() error {
	switch {
	case len(s.serverList()) == 0:
		return errors.New("servers is missing; write servers=HOST:PORT, or several with commas, in the settings or in ENLIST_CLIENT")
	case s.caFile == "" && s.certFile+s.serverName != "":
		return errors.New("ca_file is missing, and without it there is no TLS")
	case (s.certFile == "") != (s.keyFile == ""):
		return errors.New("cert_file and key_file go together; set both or neither")
	}
	_, err := s.readTLS()
	return err
}

// readTLS gives nil for plain text.
func (s settings) readTLS() (*tls.Config, error) {
	if s.caFile == "" {
		return nil, nil
	}
	config := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: s.serverName}
	if pem, err := os.ReadFile(s.caFile); err != nil || !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("ca_file: %s is not a readable PEM file", s.caFile)
	}
	if s.certFile == "" {
		return config, nil
	}
	certificate, err := tls.LoadX509KeyPair(s.certFile, s.keyFile)
	if err != nil {
		return nil, fmt.Errorf("cert_file and key_file: %w", err)
	}
	config.Certificates = []tls.Certificate{certificate}
	return config, nil
}
