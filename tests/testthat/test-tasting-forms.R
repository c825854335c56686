test_that("a number may be typed in the digits of any script", {
  zeros <- c(0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10, 0x1a90, 0x1d7e2)
  for (zero in zeros) {
    expect_equal(plain_digits(intToUtf8(zero + c(9:0, 3))), "98765432103")
  }
  expect_identical(form_number(list(n = "\u200f\u0661\u0662\u3000"), "n", 20), 12L)
  for (text in c("", "1 2", "\u00b2", "\u4e8c", "1.5", "-1", "21")) {
    expect_identical(form_number(list(n = text), "n", 20), NA_integer_)
  }
})

test_that("a rating has one meaning, or is asked for again", {
  read <- function(text, scale = -100:100) form_decimal(list(x = text), "x", scale)
  for (text in c("7,5", " 7.5 ", "\u0667\u066b\u0665", "\uff17\uff0e\uff15", "+07.500")) {
    expect_identical(read(text), 7.5)
  }
  expect_identical(read("\u22127,5"), -7.5)
  for (text in c("", "7 5", "7,5,", "0x10", "1e1", "Inf", "100.1", "7/5", ".")) {
    expect_identical(read(text), NA_real_)
  }
  expect_identical(read("1,000", 0:1000), NA_real_)
  expect_identical(read("1,000"), 1)
})
