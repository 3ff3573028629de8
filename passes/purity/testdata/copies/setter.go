package copies

import (
	"errors"
	"os"
	"strconv"
	"strings"
)

type berth struct {
	deck  string
	cabin int
	note  string
}

func (b berth) Parse(text string) error {
	deck, cabin, _ := strings.Cut(text, "/")
	b.deck = deck // want `assignment to b.deck is lost: berth.Parse has a value receiver`
	b.cabin = len(cabin)
	if b.deck == "" || b.cabin == 0 {
		return errors.New("want deck/cabin")
	}
	return nil
}

func (b berth) SetCabin(text string) (err error) {
	if b.cabin, err = strconv.Atoi(text); err != nil { // want `assignment to b.cabin is lost`
		return err
	}
	return b.checkCabin()
}

func (b berth) checkCabin() error {
	if b.cabin < 1 {
		return errors.New("no such cabin")
	}
	return nil
}

// It completes its copy only in order to judge it.
func (b berth) Check(usualDeck string) error {
	if b.deck == "" {
		b.deck = usualDeck
	}
	if len(b.deck) != 1 {
		return errors.New("no such deck")
	}
	return nil
}

// It asks whether the rest of the receiver would go with another cabin.
func (b berth) Allows(cabin int) error {
	b.cabin = cabin
	return b.checkAll()
}

func (b *berth) checkAll() error {
	if b.deck == "A" && b.cabin > 9 {
		return errors.New("deck A is small")
	}
	return nil
}

// The copy is scratch space for something that lasts.
func (b berth) Save(note string) error {
	b.note = note
	return os.WriteFile("note", []byte(b.note), 0o600)
}

func (b berth) With(note string) (berth, error) {
	b.note = note
	return b, nil
}
