"""What the browser's test debugs through debugpy."""


def main() -> None:
    squares = [number * number for number in range(5)]
    ages = {"Ada": 36}
    name = input("Name? ")
    print("Hello,", name, ages, squares)  # @greet


main()
