package sqlite

import (
	"database/sql"
	"errors"
	"strings"
)

// A tx is an interp.Tx. Keys are blobs, so that they sort by their bytes.
type tx struct {
	sql      *sql.Tx
	store    *Store
	readOnly bool
}

// blob returns bytes that the driver will not take for NULL.
func blob[T string | []byte](v T) []byte { return append([]byte{}, v...) }

func (t tx) Get(table, key string) ([]byte, bool, error) {
	var value []byte
	err := t.sql.QueryRow("SELECT value FROM record WHERE tbl = ? AND key = ?", table, blob(key)).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, false, nil
	}
	return value, err == nil, t.store.wrap(err)
}

func (t tx) Put(table, key string, value []byte) error {
	return t.change("INSERT OR REPLACE INTO record VALUES (?, ?, ?)", table, blob(key), blob(value))
}

func (t tx) Delete(table, key string) error {
	return t.change("DELETE FROM record WHERE tbl = ? AND key = ?", table, blob(key))
}

func (t tx) change(statement string, args ...any) error {
	if t.readOnly {
		return errors.New("records cannot be changed in a view")
	}
	_, err := t.sql.Exec(statement, args...)
	return t.store.wrap(err)
}

func (t tx) Scan(table, prefix string, visit func(string, []byte) error) error {
	const query = "SELECT key, value FROM record WHERE tbl = ? AND key >= ? ORDER BY key"
	rows, err := t.sql.Query(query, table, blob(prefix))
	if err != nil {
		return t.store.wrap(err)
	}
	defer func() { _ = rows.Close() }() // rows.Err has whatever went wrong
	for rows.Next() {
		var key string
		var value []byte
		if err := rows.Scan(&key, &value); err != nil {
			return t.store.wrap(err)
		}
		if !strings.HasPrefix(key, prefix) {
			break
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
	return t.store.wrap(rows.Err())
}
