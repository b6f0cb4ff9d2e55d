package main

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/gochr/gochr/chr"
)

// node is one copy of the service: a replica, which may also be the writer. It is safe for
// concurrent use.
type node struct {
	db    database
	rules *chr.System // only ever cloned
	state atomic.Pointer[replica]

	mu    sync.Mutex // held while the state is changed or replaced, but not for a query
	epoch int64      // the epoch in which this node writes, or 0
	stale bool       // the state must be loaded again before it can follow the log
}

// join starts a node as a replica. If the log is new, it begins at the state that rules has.
func join(ctx context.Context, db database, rules *chr.System) (*node, error) {
	var first bytes.Buffer
	if err := rules.Save(ctx, &first); err != nil {
		return nil, err
	}
	if err := db.create(ctx, first.Bytes()); err != nil {
		return nil, err
	}
	n := &node{db: db, rules: rules, stale: true}
	return n, n.follow(ctx)
}

// query answers from this node's state, which may lag behind the log. It also returns the number of
// the last record in that state. The query must not change clauses or global variables.
func (n *node) query(ctx context.Context, query string, args ...any) (*chr.Solution, int64) {
	r := n.state.Load()
	r.mu.Lock()
	defer r.mu.Unlock()
	solution := r.sys.QuerySolution(ctx, query, args...)
	return solution, r.last
}

// post changes the state, and returns the number of a record that includes the change.
func (n *node) post(ctx context.Context, query string, args ...any) (int64, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.epoch == 0 || n.stale {
		return 0, errNotWriter
	}
	r := n.state.Load()
	r.mu.Lock()
	defer r.mu.Unlock()
	before := r.last
	err := r.sys.Post(ctx, query, args...)
	if r.failed != nil {
		n.stale = true
		return 0, r.failed
	}
	if r.last == before {
		// Without a record nothing has met the fence, and the answer may come from an old state.
		if err := n.db.check(ctx, n.epoch); err != nil {
			return 0, err
		}
	}
	return r.last, err
}

// sync brings the node up to date. A writer that has been replaced becomes a replica. One that was
// left in doubt goes on in a new epoch, from whatever the log holds, unless it has been replaced.
func (n *node) sync(ctx context.Context) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.update(ctx)
}

// update is sync for a caller that holds the lock.
func (n *node) update(ctx context.Context) error {
	if n.epoch != 0 {
		err := n.db.check(ctx, n.epoch)
		if err == nil && n.stale {
			err = n.lead(ctx, n.epoch)
		}
		if !errors.Is(err, errNotWriter) {
			return err
		}
		n.epoch, n.stale = 0, true
	}
	return n.follow(ctx)
}

// takeOver makes this node the writer. The old one need not be told, nor be reachable.
func (n *node) takeOver(ctx context.Context) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	// Catching up first shortens the time without a writer, and a node that cannot deposes nobody.
	if err := n.update(ctx); err != nil || n.epoch != 0 {
		return err
	}
	return n.lead(ctx, anyEpoch)
}

// lead ends an epoch, replays all that was committed in it, and only then begins to write.
func (n *node) lead(ctx context.Context, after int64) error {
	epoch, err := n.db.fence(ctx, after)
	if err != nil {
		return err
	}
	if err = n.follow(ctx); err != nil {
		n.epoch, n.stale = epoch, true // sync tries again
		return err
	}
	n.epoch = epoch
	n.state.Load().lead(n.db, epoch)
	return nil
}

// follow replays new records. If it cannot go on from its state, it starts from the snapshot.
func (n *node) follow(ctx context.Context) error {
	if !n.stale {
		if err := n.state.Load().catchUp(ctx, n.db); !errors.Is(err, errGap) {
			return err
		}
	}
	r, err := load(ctx, n.db, n.rules)
	if err == nil {
		n.state.Store(r)
		n.stale = false
	}
	return err
}

// compactAfter has the writer store a new snapshot, if so many records have come since the last.
func (n *node) compactAfter(ctx context.Context, records int64) error {
	n.mu.Lock()
	isWriter := n.epoch != 0
	n.mu.Unlock()
	if !isWriter {
		return nil
	}
	if backlog, err := n.db.backlog(ctx); err != nil || backlog < records {
		return err
	}
	return compact(ctx, n.db, n.rules)
}
