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
	prepared map[string]*sql.Stmt // they are closed with the transaction
}

// prepare compiles a statement once in a transaction, since that costs more than running it.
func (t tx) prepare(text string) (*sql.Stmt, error) {
	if statement := t.prepared[text]; statement != nil {
		return statement, nil
	}
	statement, err := t.sql.Prepare(text)
	t.prepared[text] = statement
	return statement, t.store.wrap(err)
}

// blob returns bytes that the driver will not take for NULL.
func blob[T string | []byte](v T) []byte { return append([]byte{}, v...) }

func (t tx) Get(table, key string) ([]byte, bool, error) {
	statement, err := t.prepare("SELECT value FROM record WHERE tbl = ? AND key = ?")
	if err != nil {
		return nil, false, err
	}
	var value []byte
	err = statement.QueryRow(table, blob(key)).Scan(&value)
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

func (t tx) change(text string, args ...any) error {
	if t.readOnly {
		return errors.New("records cannot be changed in a view")
	}
	statement, err := t.prepare(text)
	if err != nil {
		return err
	}
	_, err = statement.Exec(args...)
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
