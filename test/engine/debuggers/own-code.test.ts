import { expect, test } from 'vitest';
import { isOwnCode } from '../../../src/engine/debuggers/own-code.js';
import { shortName } from '../../../src/engine/debuggers/short-name.js';

test.each([
  ['main', 'main'],
  ['Shop::sell(std::__cxx11::basic_string<char, std::char_traits<char> >, int) const &', 'Shop::sell'],
  ['std::vector<int, std::allocator<int> >::operator[]', 'std::vector::operator[]'],
  ['std::function<int (int)>::operator()(int) const', 'std::function::operator()'],
  ['std::unique_ptr<Shop>::operator->', 'std::unique_ptr::operator->'],
  ['std::operator<< <std::char_traits<char> >(std::ostream&, char const*)', 'std::operator<<'],
  ['std::operator< <int, int>', 'std::operator<'],
  ['Flag::operator unsigned int() const', 'Flag::operator unsigned int'],
  ['operator new[](unsigned long)', 'operator new[]'],
  ['unsigned int std::__invoke<main::{lambda(int)#1}>(int&&)', 'std::__invoke'],
  ['Bank::run() const::{lambda(int)#1}::operator()(int) const', 'Bank::run::{lambda#1}::operator()'],
  ['(anonymous namespace)::name[abi:cxx11](int) [clone .cold]', '(anonymous namespace)::name'],
  ['call<&(Less::operator>(int))>(int)', 'call'],
  ['core::ops::function::FnOnce::call_once<fn() -> i32, ()>', 'core::ops::function::FnOnce::call_once'],
  ['<alloc::vec::Vec<T> as core::ops::Drop>::drop::h0123456789abcdef', 'alloc::vec::Vec::drop'],
  ['main.(*Ring).Push', 'main.(*Ring).Push'],
  ['<signal handler called>', '<signal handler called>'],
  ['<module>', '<module>'],
])('%s is %s for short', (name, short) => {
  expect(shortName(name)).toBe(short);
});

test.each([
  [true, '/home/kim/shop/main.cc', undefined],
  [true, './build/../Python/ceval.c', undefined],
  [true, '/built/elsewhere/plugin.c', '/opt/shop/libplugin.so'],
  [true, '/src/crypt.c', '/src/libcrypt.so'],
  [false, undefined, undefined],
  [false, '/usr/bin/../lib/gcc/x86_64-linux-gnu/12/../../../../include/c++/12/bits/stl_algo.h', undefined],
  [false, '/usr/include/boost/any.hpp', undefined],
  [false, '/rustc/90c541806f23a127002de5b4038be731ba1458ca/library/core/src/option.rs', undefined],
  [false, './nptl/pthread_kill.c', '/sysroot/lib/libc.so.6'],
  [false, '../glib/gmain.c', '/usr/lib/x86_64-linux-gnu/libglib-2.0.so.0'],
  [false, '/src/third_party/json.h', undefined],
  [true, '/src/not_third_party/json.h', undefined],
  [false, '/opt/qt/qstring.h', undefined],
  [true, '/src/opt/qt/qstring.h', undefined],
])('own is %s for %s in %s', (own, file, library) => {
  expect(isOwnCode({ file, library }, ['third_party', '/opt/qt/'])).toBe(own);
});
