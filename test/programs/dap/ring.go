// Values for an adapter that gives only text.
package main

import "fmt"

type Ring struct {
	N    int32
	Next *Ring
}

func twice(n int) int {
	return n * 2 // @twice
}

func main() {
	count, third, name, on := -5, 1.0/3, "grüß", true
	numbers := []int16{1, 2, 3}
	ring := &Ring{N: 1}
	ring.Next = &Ring{2, ring}
	doubled := twice(count)                                // @call
	fmt.Println(doubled, third, name, on, numbers, ring.N) // @print
}
