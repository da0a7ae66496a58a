package lang

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// A rule parses one kind of statement. Building a parser is slow, so it is done
// only for the statements that a file uses.
type rule[T any] func() *participle.Parser[T]

func newRule[T any]() rule[T] {
	return sync.OnceValue(func() *participle.Parser[T] {
		return participle.MustBuild[T](participle.Lexer(&tokenStream{}), participle.UseLookahead(0))
	})
}

// A failure is the index of the first token that does not fit, which is the
// number of tokens if more are needed.
type failure struct {
	index int
	cause error // nil if the token is just unexpected
}

func (r rule[T]) parse(tokens []token) (*T, *failure) {
	stream, err := lexer.Upgrade(&tokenStream{tokens: tokens})
	if err != nil {
		return nil, &failure{0, err}
	}
	result, err := r().ParseFromLexer(stream)
	if err == nil {
		return result, nil
	}
	if s, ok := errors.AsType[stop](err); ok {
		return nil, &failure{s.at.Line, s.cause}
	}
	if e, ok := errors.AsType[participle.Error](err); ok {
		return nil, &failure{index: e.Position().Line}
	}
	return nil, &failure{0, err}
}

// A tokenStream hands finished tokens to participle, as lexer and as the
// definition of one.
type tokenStream struct {
	tokens []token
	next   int
}

func (s *tokenStream) Next() (lexer.Token, error) {
	if s.next == len(s.tokens) {
		return lexer.EOFToken(lexer.Position{Line: s.next}), nil
	}
	s.next++
	return toParticiple(s.tokens[s.next-1], s.next-1), nil
}

func (s *tokenStream) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{"EOF": lexer.EOF, "Word": lexer.TokenType(tokenWord), "String": lexer.TokenType(tokenString)}
}

func (s *tokenStream) Lex(string, io.Reader) (lexer.Lexer, error) { return s, nil }
