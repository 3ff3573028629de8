package stock

type Parcel struct{ Grams int }

type Voucher struct{ Code string }

func Weigh(item any) int {
	return item.(*Parcel).Grams
}
