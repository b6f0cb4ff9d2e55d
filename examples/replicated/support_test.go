package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
)

// cluster is a schema of its own on the server that GOCHR_POSTGRES names.
type cluster struct {
	*testing.T
	config *pgxpool.Config
	admin  *pgxpool.Pool
	rules  string
}

func newCluster(t *testing.T) *cluster {
	url := os.Getenv("GOCHR_POSTGRES")
	if url == "" {
		t.Skip("needs a server: run ../../.ci/with-postgres go test")
	}
	c, schema := &cluster{T: t, rules: seatRules}, "test_"+strings.ToLower(rand.Text())
	var err error
	c.config, err = pgxpool.ParseConfig(url)
	c.must(err)
	c.config.ConnConfig.RuntimeParams["search_path"] = schema
	// A wire must be able to read what it carries.
	c.config.ConnConfig.TLSConfig, c.config.ConnConfig.Fallbacks = nil, nil
	c.admin, err = pgxpool.NewWithConfig(t.Context(), c.config.Copy())
	c.must(err)
	t.Cleanup(c.admin.Close)
	c.exec("create schema " + schema)
	t.Cleanup(func() { c.exec("drop schema " + schema + " cascade") })
	return c
}

func (c *cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) exec(sql string) {
	c.Helper()
	_, err := c.admin.Exec(context.Background(), sql)
	c.must(err)
}

// member is a node whose connections can be made to fail.
type member struct {
	*cluster
	*node
	// fault gets the next message that has a record, in place of the server.
	fault atomic.Pointer[func(server net.Conn, message []byte)]
	// offline makes everything fail that is sent.
	offline atomic.Bool
}

func (c *cluster) join() *member {
	c.Helper()
	m, config := &member{cluster: c}, c.config.Copy()
	dial := config.ConnConfig.DialFunc
	config.ConnConfig.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return &wire{Conn: conn, member: m}, nil
	}
	pool, err := pgxpool.NewWithConfig(c.Context(), config)
	c.must(err)
	c.Cleanup(pool.Close)
	rules, err := loadRules(c.Context(), c.rules)
	c.must(err)
	m.node, err = join(c.Context(), database{pool, time.Minute}, rules)
	c.must(err)
	return m
}

func (c *cluster) joinAsWriter() *member {
	c.Helper()
	m := c.join()
	m.expect("POST /takeover", 200, "{}")
	return m
}

// expect sends "METHOD /path", and wants a status and an answer with some text in it.
func (m *member) expect(request string, status int, text string) {
	m.Helper()
	if got := m.send(request); got.Code != status || !strings.Contains(got.Body.String(), text) {
		m.Fatalf("%s\n got: %d %s\nwant: %d %s", request, got.Code, got.Body, status, text)
	}
}

func (m *member) send(request string) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(request, " ")
	response := httptest.NewRecorder()
	m.handler().ServeHTTP(response, httptest.NewRequest(method, path, nil))
	return response
}

func (m *member) breakNextAppend(fault func(server net.Conn, message []byte)) { m.fault.Store(&fault) }

// deliver sends a message on, and waits for the server's answer, which the node never gets.
func (m *member) deliver(server net.Conn, message []byte) {
	server.SetDeadline(time.Time{})
	_, err := server.Write(message)
	const readyForQuery = "Z\x00\x00\x00\x05I"
	for reply, piece := []byte{}, make([]byte, 512); err == nil && !bytes.HasSuffix(reply, []byte(readyForQuery)); {
		var n int
		n, err = server.Read(piece)
		reply = append(reply, piece[:n]...)
	}
	if err != nil {
		m.Error(err)
	}
}

// wire is a connection to the server. Once it is cut, the server's end stays open until the test ends.
type wire struct {
	net.Conn
	member *member
	cut    atomic.Bool
}

var errCut = errors.New("the wire is cut")

func (w *wire) Write(message []byte) (int, error) {
	if w.cut.Load() || w.member.offline.Load() {
		w.Close()
		return 0, errCut
	}
	if bytes.Contains(message, []byte("\x89chr")) {
		if fault := w.member.fault.Swap(nil); fault != nil {
			w.cut.Store(true)
			w.member.Cleanup(func() { w.Conn.Close() })
			(*fault)(w.Conn, bytes.Clone(message))
			return len(message), nil
		}
	}
	return w.Conn.Write(message)
}

func (w *wire) Read(into []byte) (int, error) {
	if w.cut.Load() {
		return 0, errCut
	}
	return w.Conn.Read(into)
}

func (w *wire) SetDeadline(t time.Time) error {
	if w.cut.Load() {
		return nil
	}
	return w.Conn.SetDeadline(t)
}

func (w *wire) Close() error {
	if w.cut.Load() {
		return nil
	}
	return w.Conn.Close()
}
