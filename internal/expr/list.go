package expr

import "strings"

// list reads square brackets: [1, 0] and [[0, 1], [1, 0]], MATLAB's [0 1; 1 0], and NumPy's [[0 1] [1 0]].
func (p *parser) list() *node {
	spaces := !hasOwnComma(p.source[p.token.end:])
	p.advance()
	n := p.inBrackets(spaces, p.rows)
	p.expect("]")
	return n
}

// hasOwnComma reports a comma before the closing bracket and outside any inner ones.
func hasOwnComma(text string) bool {
	depth := 0
	for k := range len(text) {
		switch text[k] {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		case ',':
			if depth == 0 {
				return true
			}
		}
		if depth < 0 || depth > MaxDepth {
			break
		}
	}
	return false
}

func (p *parser) rows() *node {
	row := &node{kind: listNode}
	rows := []*node{row}
	for !p.at("]") && p.token.kind != endToken {
		entry := p.sum()
		row.args = append(row.args, entry)
		if len(row.args) > MaxLevels || len(rows) > MaxLevels {
			p.fail("the vector or matrix is larger than the limit of %d levels", MaxLevels)
		}
		switch {
		case p.accept(","), p.at("]"), p.token.kind == endToken:
		case p.accept(";"), p.token.newLine && entry.kind != listNode:
			if !p.at("]") {
				row = &node{kind: listNode}
				rows = append(rows, row)
			}
		case !p.spaceSeparates || !p.token.spaced && entry.kind != listNode:
			p.unexpected()
		}
	}
	if len(row.args) == 0 && p.at("]") {
		p.fail("the square brackets are empty")
	}
	return join(listNode, rows)
}

// signStartsEntry tells [1 -2], which has two entries, from [1 - 2] and from NumPy's padded [1. +2.j].
func (p *parser) signStartsEntry(terms []*node) bool {
	if !p.spaceSeparates || !p.token.spaced {
		return false
	}
	next := scan(p.source, p.token.end)
	if next.spaced {
		return false
	}
	first := terms[0]
	if first.kind == negateNode {
		first = first.args[0]
	}
	padded := len(terms) == 1 && first.kind == realNode && strings.Contains(p.last.text, ".") && !p.token.newLine &&
		next.kind == numberToken && strings.HasPrefix(p.source[next.end:], "j")
	return !padded
}
