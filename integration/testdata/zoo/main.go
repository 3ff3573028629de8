package main

import "example.com/zoo/pen"

type dog struct{ barks int }

func (d *dog) Speak() { d.barks++ }

type cat struct{ lives int }

func (c *cat) Speak() { c.lives-- }

type fish struct{}

func (fish) Speak() {}

var keeper = new(string)

func main() {
	var pet pen.Animal = &dog{}
	if len(*keeper) > 0 {
		pet = &cat{}
	}
	/* 🐕 é */ pet.Speak()
	a, b := pen.First([]*dog{{}}), pen.First([]*cat{{}})
	func() { println(a, b) }()
	makers := []func(){func() {}}
	makers[0]()
}
