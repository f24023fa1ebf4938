# Turns PO files, English first, into C++ lists in the directory `out`. A PO file's strings are written as C's are.
# It fails if a language lacks a phrase, or has one that is fuzzy, outdated or has other placeholders.
function fail(code, why) {
  print file[language] ": " code " " why > "/dev/stderr"
  failed = 1
}
function join(text) { return substr(text, 2, length(text) - 2) }
function placeholders(text,    digit, found) {
  for (digit = 0; digit < 10; digit++) if (gsub("[{]" digit "[}]", "", text)) found = found digit
  return found gsub(/[{}]/, "", text)
}

{ sub(/^\357\273\277/, ""); sub(/[ \t\r]+$/, "") }
FNR == 1 { file[++language] = FILENAME; code = ""; fuzzy = 0 }
/^#,.*fuzzy/ { fuzzy = 1 }
/^msgid / { is_fuzzy[language, code] = fuzzy; fuzzy = 0; if (language == 1 && code != "") codes[++count] = code }
/^msg(ctxt|id|str) / { part = $1; sub(/^[a-z]+ +/, ""); if (part == "msgctxt") code = "" }
/^"/ && part == "msgctxt" { code = code join($0); next }
/^"/ { text[language, code, part] = text[language, code, part] join($0) }

END {
  for (row = 1; row <= count; row++) print "\"" codes[row] "\"," > (out "/phrase_codes.inc")
  for (language = 1; language in file; language++) {
    name = file[language]
    gsub(/.*\/|[.]po$/, "", name)
    print name "," > (out "/languages.inc")
    print "{\"" name "\", {" > (out "/translations.inc")
    for (row = 1; row <= count; row++) {
      code = codes[row]
      english = text[1, code, "msgid"]
      phrase = language == 1 ? english : text[language, code, "msgstr"]
      if (phrase == "") fail(code, "has no translation")
      else if (is_fuzzy[language, code] || text[language, code, "msgid"] != english) fail(code, "needs translating anew")
      else if (placeholders(phrase) != placeholders(english)) fail(code, "must have the same {0} and {1} as the English")
      print "\"" phrase "\"," > (out "/translations.inc")
    }
    print "}}," > (out "/translations.inc")
  }
  exit failed
}
