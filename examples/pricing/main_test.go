package main

func Example() {
	main()
	// Output:
	// cart 1
	//   4 x tea                  18.00
	//   1 x mug                  12.00
	//   tea: 3 for 2             -4.50
	//   tea with mug             -2.00
	//   shipping                  4.95
	//   total                    28.45
	// cart 2
	//   1 x kettle               59.00
	//   coupon STAFF: 25%       -14.75
	//   shipping                  4.95
	//   total                    49.20
	// cart 3
	//   refused: unknown product "teapot"
}
