// Shop has one bug, which takes three packages to see.
package main

import "example.com/shop/cart"

func main() {
	println(cart.Weight(cart.WithVoucher()))
}
