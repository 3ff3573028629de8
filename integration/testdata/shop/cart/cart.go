package cart

import "example.com/shop/stock"

type Cart struct{ Item any }

func WithVoucher() *Cart { return &Cart{Item: &stock.Voucher{}} }

func Weight(c *Cart) int { return stock.Weigh(c.Item) }
