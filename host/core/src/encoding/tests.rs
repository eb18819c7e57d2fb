//! Tests of decoding and encoding.

use super::{declared, decode, encode};

fn with(name: &str, body: &[u8]) -> Vec<u8> {
    [format!("# coding: {name}\n").as_bytes(), body].concat()
}

fn body(name: &str, bytes: &[u8]) -> String {
    let text = decode(with(name, bytes)).unwrap();
    text.split_once('\n').unwrap().1.into()
}

fn refusal(bytes: &[u8]) -> String {
    decode(bytes.to_vec()).unwrap_err().to_string()
}

fn edited(original: &[u8], from: &str, to: &str) -> Result<Vec<u8>, String> {
    let text = decode(original.to_vec()).unwrap().replace(from, to);
    encode(original, &text).map_err(|error| error.to_string())
}

#[test]
fn the_byte_order_mark_is_not_text_and_comes_back() {
    let original = "\u{feff}a = 'é'\r\n".as_bytes();
    assert_eq!(decode(original.to_vec()).unwrap(), "a = 'é'\r\n");
    assert_eq!(edited(original, "a", "b").unwrap(), "\u{feff}b = 'é'\r\n".as_bytes());
}

#[test]
fn a_declaration_is_found_in_every_style() {
    assert_eq!(declared("# -*- coding: latin-1 -*-"), Some("latin-1"));
    assert_eq!(declared("\x0c # vim: set fileencoding=cp1252 :"), Some("cp1252"));
    assert_eq!(declared("# coding:, coding=\tkoi8_r\n"), Some("koi8_r"));
    assert_eq!(declared("# coding : ascii"), None);
    assert_eq!(declared("x = 1  # coding: ascii"), None);
}

#[test]
fn line_two_declares_only_after_a_line_without_code() {
    for (head, declares) in [
        ("#!/bin/python\n", true),
        (" \r\n", true),
        ("#\r", true),
        ("x = 1\n", false),
        ("\n\n", false),
    ] {
        let bytes = [head.as_bytes(), &with("latin-1", b"'\xe9'")].concat();
        assert_eq!(decode(bytes).is_ok(), declares, "{head:?}");
    }
}

#[test]
fn names_and_pages_are_those_of_cpython() {
    assert_eq!(body("Latin_1-unix", b"\x80\xe9"), "\u{80}é");
    assert_eq!(body("ISO8859-1", b"\x80"), "\u{80}");
    assert_eq!(body("Windows--1252", b"\x80"), "€");
    assert_eq!(body("iso-8859-15", b"\xa4"), "€");
    assert_eq!(body("437", b"\x82"), "é");
    assert_eq!(body("macroman", b"\x8e"), "é");
    assert_eq!(body("koi8-r", b"\xd6"), "ж");
    assert_eq!(body("sjis", b"\x95\x5c\xb1\x81\x60"), "表ｱ〜");
    assert_eq!(body("gb18030", b"\x94\x39\xfc\x36"), "😀");
    assert_eq!(body("utf8", "é".as_bytes()), "é");
}

#[test]
fn an_error_gives_the_place_and_the_cause() {
    for (bytes, expected) in [
        (&b"a\r\n\xc3\xa9\xff"[..], "line 2, column 2: byte 0xff is not valid UTF-8"),
        (&with("ascii", b"x\xe9"), "line 2, column 2: byte 0xe9 is not valid in"),
        (&with("cp1252", b"\x81"), "line 2, column 1: byte 0x81"),
        (&with("euc-kr", b"\x81\x41"), "line 2, column 1: byte 0x81"),
        (&with("gbk", b"\xb0"), "line 2, column 1: byte 0xb0"),
        (b"\n# coding: klingon", "line 2, column 1: unknown encoding `klingon`"),
        (&with("utf-16", b""), "`utf-16` is not supported"),
        (b"\xef\xbb\xbf# coding: latin-1", "byte-order mark but declares `latin-1`"),
        (b"\xff\xfea\0", "is UTF-16"),
        (b"\xff\xfe\0\0a\0\0\0", "is UTF-32"),
        (b"\0a\0b", "is probably UTF-16"),
        (b"a\rbc\0", "line 2, column 3: a NUL byte"),
    ] {
        assert!(refusal(bytes).contains(expected), "{}", refusal(bytes));
    }
}

#[test]
fn each_spelling_of_a_character_survives_an_edit() {
    // In cp932 both 81E0 and 8790 are "≒".
    let original = with("cp932", b"a = '\x87\x90\x81\xe0\x87\x90'\n");
    let expected = with("cp932", b"a = \"\x87\x90\x81\xe0\x87\x90\"\n");
    assert_eq!(edited(&original, "'", "\"").unwrap(), expected);
    assert!(edited(&original, "'≒", "'").unwrap_err().contains("several ways"));
}

#[test]
fn characters_that_the_web_only_reads_are_written_back() {
    for (name, bytes) in [("euc-jp", &b"\x8f\xb0\xa1"[..]), ("big5hkscs", b"\x88\x62")] {
        let original = with(name, &[bytes, b"X"].concat());
        assert_eq!(edited(&original, "X", "").unwrap(), with(name, bytes));
    }
}

#[test]
fn a_new_character_is_encoded_or_refused() {
    assert_eq!(edited(&with("cp1252", b"X"), "X", "€").unwrap(), with("cp1252", b"\x80"));
    for (name, char) in [("latin-1", "€"), ("cp1252", "\u{fffd}"), ("sjis", "¥"), ("euc-kr", "갂")]
    {
        let error = edited(&with(name, b"X"), "X", char).unwrap_err();
        assert!(error.contains("on line 2") && error.contains(name), "{error}");
    }
}

#[test]
fn text_that_loses_its_coding_line_is_refused() {
    let error = edited(&with("latin-1", b"\xe9"), "coding", "").unwrap_err();
    assert!(error.contains("read back differently"), "{error}");
}
