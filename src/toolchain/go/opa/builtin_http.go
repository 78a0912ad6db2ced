package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"time"

	"policycheck/abi"
)

// hostTransport has the host make each round trip of http.send: Wasm has no sockets,
// and the host decides which names a policy may reach. See engine/builtins/http-send.ts.
type hostTransport struct {
	serverName string
	skipVerify bool
}

type roundTrip struct {
	Method   string            `json:"method"`
	Protocol string            `json:"protocol"`
	Hostname string            `json:"hostname"`
	Port     string            `json:"port"`
	Path     string            `json:"path"`
	Headers  map[string]string `json:"headers"`
	Body     []byte            `json:"body"`
	// In milliseconds; 0 for none.
	Timeout    int64  `json:"timeout"`
	ServerName string `json:"serverName"`
	SkipVerify bool   `json:"skipVerify"`
}

type roundTripReply struct {
	Status int
	Reason string
	// Names and values, alternating.
	Headers  []string
	Body     []byte
	Error    string
	TimedOut bool
}

func newHostTransport(configured *http.Transport) http.RoundTripper {
	if configured == nil || configured.TLSClientConfig == nil {
		return hostTransport{}
	}
	return hostTransport{configured.TLSClientConfig.ServerName, configured.TLSClientConfig.InsecureSkipVerify}
}

func (transport hostTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	trip, err := transport.describe(request)
	if err != nil {
		return nil, err
	}
	var reply roundTripReply
	switch err := abi.Ask(trip, &reply); {
	case err != nil:
		return nil, err
	case reply.TimedOut:
		return nil, os.ErrDeadlineExceeded
	case reply.Error != "":
		return nil, errors.New(reply.Error)
	}
	header := http.Header{}
	for i := 0; i < len(reply.Headers); i += 2 {
		header.Add(reply.Headers[i], reply.Headers[i+1])
	}
	// Go's own transport consumes these headers instead of sending them, so the host must not send them either.
	header.Del("Transfer-Encoding")
	if header.Get("Connection") == "close" {
		header.Del("Connection")
	}
	return &http.Response{
		Status:        fmt.Sprintf("%d %s", reply.Status, reply.Reason),
		StatusCode:    reply.Status,
		Header:        header,
		Body:          io.NopCloser(bytes.NewReader(reply.Body)),
		ContentLength: int64(len(reply.Body)),
		Request:       request,
	}, nil
}

func (transport hostTransport) describe(request *http.Request) (roundTrip, error) {
	url := request.URL
	trip := roundTrip{
		Method: request.Method, Protocol: url.Scheme + ":", Hostname: url.Hostname(), Port: url.Port(), Path: url.RequestURI(),
		Headers: map[string]string{"User-Agent": "Go-http-client/1.1", "Host": cmp.Or(request.Host, url.Host)},
		Body:    []byte{}, ServerName: transport.serverName, SkipVerify: transport.skipVerify,
	}
	if url.Scheme != "http" && url.Scheme != "https" {
		return trip, fmt.Errorf("unsupported protocol scheme %q", url.Scheme)
	}
	if trip.Hostname == "" {
		return trip, errors.New("http: no Host in request URL")
	}
	if deadline, ok := request.Context().Deadline(); ok {
		if trip.Timeout = time.Until(deadline).Milliseconds(); trip.Timeout <= 0 {
			return trip, os.ErrDeadlineExceeded
		}
	}
	for name := range request.Header {
		if name != "Host" && name != "Content-Length" {
			trip.Headers[name] = request.Header.Get(name)
		}
	}
	// A retry needs the body again, so Body itself is never consumed.
	if request.ContentLength > 0 {
		body, err := request.GetBody()
		if err != nil {
			return trip, err
		}
		trip.Body, _ = io.ReadAll(body)
		trip.Headers["Content-Length"] = strconv.Itoa(len(trip.Body))
	}
	return trip, nil
}
