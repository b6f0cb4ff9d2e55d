package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// chr_head has one row: the epoch, which each takeover raises, and the number of the last record.
// Every append and takeover updates that row, so its lock puts them all in one order.
// chr_snapshot has one row too: the state after the record of that number.
const schema = `
	select pg_advisory_xact_lock(hashtext('chr_head'));
	create table if not exists chr_head (
		one boolean primary key default true check (one), epoch bigint not null, last bigint not null);
	create table if not exists chr_snapshot (
		one boolean primary key default true check (one), number bigint not null, state bytea not null);
	create table if not exists chr_records (
		number bigint primary key, epoch bigint not null, record bytea not null);
	insert into chr_head (epoch, last) values (0, 0) on conflict do nothing`

var (
	errNotWriter = errors.New("this node is not the writer")
	errInDoubt   = errors.New("the change may or may not have been committed")
	errGap       = errors.New("the log lacks a record")
)

// database is the log in PostgreSQL.
type database struct {
	pool *pgxpool.Pool
	// patience is how long append tries to learn whether its record has been committed.
	patience time.Duration
}

// entry is a record, or a snapshot of the state after one.
type entry struct {
	Number int64
	Bytes  []byte
}

// create makes the tables and the first snapshot, unless another node has.
func (db database) create(ctx context.Context, state []byte) error {
	if _, err := db.pool.Exec(ctx, schema); err != nil {
		return err
	}
	_, err := db.pool.Exec(ctx, `insert into chr_snapshot (number, state) values (0, $1) on conflict do nothing`, state)
	return err
}

// anyEpoch lets fence end an epoch whoever has it.
const anyEpoch = -1

// fence ends an epoch and returns the next. Once it has returned, no record of an earlier epoch can
// be committed, even one that is already on its way.
func (db database) fence(ctx context.Context, epoch int64) (next int64, err error) {
	err = db.pool.QueryRow(ctx, `update chr_head set epoch = epoch + 1 where epoch = $1 or $2 returning epoch`, epoch, epoch == anyEpoch).Scan(&next)
	if errors.Is(err, pgx.ErrNoRows) {
		err = errNotWriter
	}
	return next, err
}

// check returns errNotWriter if the epoch has ended.
func (db database) check(ctx context.Context, epoch int64) error {
	var now int64
	err := db.pool.QueryRow(ctx, `select epoch from chr_head`).Scan(&now)
	if err == nil && now != epoch {
		return errNotWriter
	}
	return err
}

// append commits a record. The error is errNotWriter if it never will be committed, or errInDoubt.
func (db database) append(ctx context.Context, epoch int64, record entry) error {
	// A client that hangs up must not put the writer in doubt.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), db.patience)
	defer cancel()
	for first := true; ; first = false {
		err := db.tryAppend(ctx, epoch, record, first)
		if err == nil || errors.Is(err, errNotWriter) {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w: %v", errInDoubt, err)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// tryAppend is safe to repeat: of all the tries, only one can find the head just before the record.
func (db database) tryAppend(ctx context.Context, epoch int64, record entry, first bool) error {
	done, err := db.pool.Exec(ctx, `
		with moved as (update chr_head set last = $2 where epoch = $1 and last = $2::bigint - 1 returning last)
		insert into chr_records select last, $1, $3 from moved`, epoch, record.Number, record.Bytes)
	if err != nil || done.RowsAffected() == 1 {
		return err
	} else if first {
		return errNotWriter
	}
	// Either an earlier try was committed and its answer lost, or the epoch has ended.
	var last int64
	var author *int64
	err = db.pool.QueryRow(ctx, `select last, (select epoch from chr_records where number = $1) from chr_head`, record.Number).Scan(&last, &author)
	switch {
	case err != nil:
		return err
	case author != nil && *author == epoch:
		return nil
	case author == nil && last >= record.Number:
		return errGap // compacted since, so nobody can tell
	}
	return errNotWriter
}

// records returns the next few records after a number, in order.
func (db database) records(ctx context.Context, after int64) ([]entry, error) {
	rows, _ := db.pool.Query(ctx, `select number, record from chr_records where number > $1 order by number limit 500`, after)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[entry])
}

func (db database) snapshot(ctx context.Context) (snapshot entry, err error) {
	err = db.pool.QueryRow(ctx, `select number, state from chr_snapshot`).Scan(&snapshot.Number, &snapshot.Bytes)
	return snapshot, err
}

// backlog counts the records after the snapshot.
func (db database) backlog(ctx context.Context) (count int64, err error) {
	err = db.pool.QueryRow(ctx, `select last - number from chr_head, chr_snapshot`).Scan(&count)
	return count, err
}

// replaceSnapshot stores a snapshot if it is newer. It deletes only the records that the old one
// covered, so a replica that is a little behind can go on, and one far behind sees a gap.
func (db database) replaceSnapshot(ctx context.Context, snapshot entry) error {
	_, err := db.pool.Exec(ctx, `
		with replaced as (update chr_snapshot set number = $1, state = $2 where number < $1 returning number)
		delete from chr_records where number <= (select number from chr_snapshot) and exists (select from replaced)`,
		snapshot.Number, snapshot.Bytes)
	return err
}
