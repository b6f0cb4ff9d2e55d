package main

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestReplicasFollowTheWriter(t *testing.T) {
	c := newCluster(t)
	writer, replica := c.joinAsWriter(), c.join()
	writer.expect("PUT /seats/1/a", 200, `{"record":1}`)
	writer.expect("PUT /seats/1/a", 200, `{"record":1}`)
	writer.expect("PUT /seats/1/b", 409, "taken")
	writer.expect("PUT /seats/2/b", 200, `{"record":2}`)
	replica.expect("PUT /seats/3/c", 421, "not the writer")
	replica.expect("GET /seats/1", 404, `{"record":0}`)
	replica.expect("GET /seats/1?record=1", 200, `{"Person":"a","record":2}`)
	replica.expect("GET /seats/1?record=3", 400, "no such record")
	replica.expect("GET /seats/1?record=x", 400, "a number")
	replica.offline.Store(true)
	replica.expect("GET /sales", 200, `{"Count":2,`)
}

func TestTheOldWriterCannotCommit(t *testing.T) {
	for _, request := range []string{"PUT /seats/2/x", "PUT /seats/1/a", "PUT /seats/1/x"} {
		c := newCluster(t)
		old, next := c.joinAsWriter(), c.join()
		old.expect("PUT /seats/1/a", 200, "")
		next.expect("POST /takeover", 200, "")
		old.expect(request, 421, "not the writer")
		old.expect("GET /sales", 200, `{"Count":1,"record":1}`)
		next.expect("PUT /seats/2/b", 200, `{"record":2}`)
		old.expect("GET /seats/2?record=2", 200, `"b"`)
		old.expect("POST /takeover", 200, "")
		next.expect("PUT /seats/3/x", 421, "")
		old.expect("PUT /seats/3/c", 200, `{"record":3}`)
		next.expect("GET /sales?record=3", 200, `{"Count":3,`)
	}
}

func TestALostMessageIsCommittedOnce(t *testing.T) {
	c := newCluster(t)
	writer := c.joinAsWriter()
	var late func()
	writer.breakNextAppend(func(server net.Conn, message []byte) { late = func() { writer.deliver(server, message) } })
	writer.expect("PUT /seats/1/a", 200, `{"record":1}`)
	late()
	writer.breakNextAppend(writer.deliver)
	writer.expect("PUT /seats/2/b", 200, `{"record":2}`)

	// It is still a success if another node takes over before the writer has found out.
	next := c.join()
	writer.breakNextAppend(func(server net.Conn, message []byte) {
		writer.deliver(server, message)
		next.expect("POST /takeover", 200, "")
	})
	writer.expect("PUT /seats/3/c", 200, `{"record":3}`)

	// The record of another node is not one's own, though it has the same number.
	next.breakNextAppend(func(net.Conn, []byte) {
		writer.expect("POST /takeover", 200, "")
		writer.expect("PUT /seats/4/d", 200, `{"record":4}`)
	})
	next.expect("PUT /seats/4/x", 421, "")
	c.join().expect("GET /sales", 200, `{"Count":4,"record":4}`)
}

func TestAWriterInDoubtGoesOnFromTheLog(t *testing.T) {
	for _, arrives := range []string{"in time", "too late"} {
		t.Run(arrives, func(t *testing.T) {
			c := newCluster(t)
			c.rules += ":- dynamic note/1.\n"
			writer := c.join()
			writer.db.patience = time.Second
			writer.expect("POST /takeover", 200, "")
			var deliver func()
			writer.breakNextAppend(func(server net.Conn, message []byte) {
				writer.offline.Store(true)
				deliver = func() { writer.deliver(server, message) }
			})
			if _, err := writer.post(t.Context(), `assertz(note(1)), book("1", "a").`); !errors.Is(err, errInDoubt) {
				t.Fatal(err)
			}
			writer.offline.Store(false)
			writer.expect("PUT /seats/1/b", 421, "")
			if arrives == "in time" {
				deliver()
				c.must(writer.sync(t.Context()))
				writer.expect("PUT /seats/1/b", 409, "taken")
			} else {
				c.must(writer.sync(t.Context()))
				deliver()
				writer.expect("PUT /seats/1/b", 200, `{"record":1}`)
			}
			writer.expect("PUT /seats/2/c", 200, `{"record":2}`)
			for _, m := range []*member{writer, c.join()} {
				m.expect("GET /sales", 200, `{"Count":2,"record":2}`)
				if note, _ := m.query(t.Context(), "note(1)."); (note.Err() == nil) != (arrives == "in time") {
					t.Errorf("the clause: %v", note.Err())
				}
			}
		})
	}
}

func TestAWriterInDoubtDeposesNobody(t *testing.T) {
	c := newCluster(t)
	old := c.join()
	old.db.patience = time.Second
	old.expect("POST /takeover", 200, "")
	old.offline.Store(true)
	old.expect("PUT /seats/1/a", 504, "may or may not")
	next := c.joinAsWriter()
	old.offline.Store(false)
	if err := old.lead(t.Context(), old.epoch); !errors.Is(err, errNotWriter) {
		t.Fatalf("it has ended an epoch that is not its own: %v", err)
	}
	c.must(old.sync(t.Context()))
	old.expect("PUT /seats/1/a", 421, "")
	next.expect("PUT /seats/1/b", 200, `{"record":1}`)
}

func TestReplicasStartFromTheSnapshot(t *testing.T) {
	c := newCluster(t)
	writer, near, far := c.joinAsWriter(), c.join(), c.join()
	for seat := 1; seat <= 7; seat++ {
		writer.expect(fmt.Sprintf("PUT /seats/%d/a", seat), 200, "")
		c.must(writer.compactAfter(t.Context(), 3))
		if seat == 4 {
			c.must(near.sync(t.Context()))
		}
	}
	if records, err := writer.db.records(t.Context(), 0); err != nil || len(records) != 4 || records[0].Number != 4 {
		t.Fatalf("want records 4 to 7, got %v, %v", records, err)
	}
	before := near.state.Load()
	for _, m := range []*member{near, far, c.join()} {
		m.expect("GET /sales?record=7", 200, `{"Count":7,"record":7}`)
	}
	if near.state.Load() != before {
		t.Error("a replica that was a little behind has started again")
	}
	far.expect("POST /takeover", 200, "")
	far.expect("PUT /seats/8/b", 200, "")
	near.expect("GET /sales?record=8", 200, `{"Count":8,`)
}

func TestANodeWithNewRulesTakesOver(t *testing.T) {
	c := newCluster(t)
	old := c.joinAsWriter()
	old.expect("PUT /seats/1/a", 200, "")
	c.rules = strings.Replace(seatRules, "grant @", "closed @ book(Seat, _) <=> closed(Seat) | fail.\ngrant @", 1) +
		":- dynamic closed/1.\nclosed(\"13\").\n"
	next := c.joinAsWriter()
	next.expect("PUT /seats/13/b", 409, "")
	next.expect("PUT /seats/2/b", 200, "")
	c.must(next.compactAfter(t.Context(), 1))
	next.expect("PUT /seats/3/b", 200, "")
	for _, m := range []*member{old, c.join()} {
		c.must(m.sync(t.Context()))
		m.expect("GET /sales", 200, `{"Count":3,`)
	}
}

func TestADamagedLogStopsAReplica(t *testing.T) {
	for _, damage := range []string{
		"delete from chr_records where number = 2",
		"update chr_records set record = record || 'x'::bytea where number = 2",
		"update chr_records set record = (select record from chr_records where number = 3) where number = 2",
	} {
		c := newCluster(t)
		writer, replica := c.joinAsWriter(), c.join()
		for seat := range 3 {
			writer.expect(fmt.Sprintf("PUT /seats/%d/a", seat), 200, "")
		}
		c.exec(damage)
		replica.expect("POST /takeover", 500, "record 2: ")
		replica.expect("GET /sales", 200, `{"Count":1,"record":1}`)
		writer.expect("PUT /seats/3/a", 200, "")
	}
}

// Three nodes race for the same seats, and keep deposing each other and compacting.
func TestNoSeatIsSoldTwice(t *testing.T) {
	const seats = 60
	c := newCluster(t)
	members := []*member{c.join(), c.join(), c.join()}
	var winners sync.Map
	var clients sync.WaitGroup
	for person, m := range members {
		clients.Go(func() {
			for seat := 0; seat < seats; {
				switch got := m.send(fmt.Sprintf("PUT /seats/%d/%d", seat, person)); got.Code {
				case 200:
					if other, sold := winners.Swap(seat, person); sold {
						t.Errorf("seat %d went to %d and %d", seat, other, person)
					}
					seat++
				case 409:
					seat++
				case 421:
					time.Sleep(time.Duration(person+1) * 5 * time.Millisecond)
					if err := errors.Join(m.takeOver(t.Context()), m.compactAfter(t.Context(), 5)); err != nil {
						t.Error(err)
						return
					}
				default:
					t.Error(got.Code, got.Body)
					return
				}
			}
		})
	}
	clients.Wait()
	for _, m := range append(members, c.join()) {
		m.expect(fmt.Sprint("GET /sales?record=", seats), 200, fmt.Sprintf(`{"Count":%d,"record":%[1]d}`, seats))
		for seat := range seats {
			person, _ := winners.Load(seat)
			m.expect(fmt.Sprint("GET /seats/", seat), 200, fmt.Sprintf(`"Person":"%d"`, person))
		}
	}
}
