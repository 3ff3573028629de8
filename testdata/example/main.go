// This program has one bug for each of aliasvet's checks.
package main

import (
	"fmt"
	"log"
	"net/url"
	"os"

	"github.com/aliasvet/aliasvet/testdata/example/shop"
)

func main() {
	stock, prices := shop.NewIndex(), shop.NewIndex()
	stock.Put("bolt", 40)
	prices.Put("bolt", 0.15)
	fmt.Println(stock.Get("bolt").(int), prices.Get("bolt").(int))

	till := &shop.Till{}
	till.Ring("bolt")

	link := &url.URL{Path: "/orders"}
	link.Query().Set("item", "bolt")

	journal, err := shop.OpenJournal("shop.log")
	if err != nil {
		log.Fatal(err)
	}
	journal.Println("sold", link)

	if err := backUp("shop.log"); err != nil {
		log.Fatal(err)
	}
}

func backUp(name string) error {
	src, err := os.Open(name)
	if err != nil {
		return err
	}
	dst, err := os.Create(name + ".bak")
	if err != nil {
		return err
	}
	defer src.Close()
	defer dst.Close()
	_, err = dst.ReadFrom(src)
	return err
}
