def total(price):
    return price * 2  # @total


for each in range(10, 15):
    total(each)
