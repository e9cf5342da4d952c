// Headers reports work that hides in the header of an if or a switch.
//
// A header may declare what its condition tests, as in "if err := f(); err != nil".
// Any other statement there runs whatever the condition says, but reads as
// though it did not, so it belongs on a line of its own.
//
//	headers FILE.go...
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
)

func main() {
	log.SetFlags(0)
	positions := token.NewFileSet()
	status := 0
	for _, name := range os.Args[1:] {
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		if err != nil {
			log.Fatal(err)
		}
		for _, statement := range hiddenWork(file) {
			fmt.Printf("%s: put this statement on a line of its own\n", positions.Position(statement.Pos()))
			status = 1
		}
	}
	os.Exit(status)
}

// hiddenWork returns the statements in headers that declare nothing.
func hiddenWork(file *ast.File) []ast.Stmt {
	var found []ast.Stmt
	for node := range ast.Preorder(file) {
		first := headerStatement(node)
		if first != nil && !declares(first) {
			found = append(found, first)
		}
	}
	return found
}

// headerStatement returns what comes before the semicolon of a header, or nil.
func headerStatement(node ast.Node) ast.Stmt {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init
	case *ast.SwitchStmt:
		return node.Init
	case *ast.TypeSwitchStmt:
		return node.Init
	default:
		return nil
	}
}

func declares(statement ast.Stmt) bool {
	assignment, ok := statement.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}
