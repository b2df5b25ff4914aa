(* JSON as RFC 8259 has it. An integer stays text, so that it is exact at any size. A string becomes its bytes in UTF-8,
   where half of a surrogate pair takes three bytes, so that strings that differ stay apart and keep their order. *)

type t =
  [ `Null | `True | `False | `Fraction | `Int of string | `String of string
  | `List of t list | `Assoc of (string * t) list ]

exception Error of string

let of_string (text : string) : t =
  let at = ref 0 in
  let fail () = raise (Error (Printf.sprintf "the text cannot go on as it does after %d bytes" !at)) in
  let peek () = if !at < String.length text then text.[!at] else '\000' in
  let take wanted = wanted (peek ()) && (incr at; true) in
  let takes (c : char) = peek () = c && (incr at; true) in
  let need c = if not (takes c) then fail () in
  let since start = String.sub text start (!at - start) in
  let blanks () = while take (function ' ' | '\t' | '\n' | '\r' -> true | _ -> false) do () done in
  let digits () =
    let start = !at in
    while take (function '0' .. '9' -> true | _ -> false) do () done;
    if !at = start then fail () in
  let number () =
    let start = !at in
    ignore (takes '-');
    if not (takes '0') then digits ();
    let integer = since start and stop = !at in
    if takes '.' then digits ();
    if takes 'e' || takes 'E' then (ignore (takes '+' || takes '-'); digits ());
    if !at > stop then `Fraction else `Int (if integer = "-0" then "0" else integer) in
  let hex () =
    let start = !at in
    for _ = 1 to 4 do if not (take (String.contains "0123456789abcdefABCDEF")) then fail () done;
    int_of_string ("0x" ^ since start) in
  let bytes = Buffer.create 64 in
  let code_point () =
    let high = hex () in
    let start = !at in
    let low = if high land 0xfc00 = 0xd800 && takes '\\' && takes 'u' then hex () else 0 in
    if low land 0xfc00 = 0xdc00 then 0x10000 + (high - 0xd800) * 0x400 + (low - 0xdc00) else (at := start; high) in
  let add_code_point n =
    if Uchar.is_valid n then Buffer.add_utf_8_uchar bytes (Uchar.of_int n)
    else List.iter (Buffer.add_uint8 bytes) [0xed; 0x80 + (n lsr 6) land 0x3f; 0x80 + n land 0x3f] in
  let escape () =
    if takes 'u' then add_code_point (code_point ()) else
    match String.index_opt "\"\\/bfnrt" (peek ()) with
    | Some i -> Buffer.add_char bytes "\"\\/\b\012\n\r\t".[i]; incr at
    | None -> fail () in
  let string () =
    need '"';
    Buffer.clear bytes;
    while not (takes '"') do
      if takes '\\' then escape () else if peek () < ' ' then fail () else (Buffer.add_char bytes (peek ()); incr at)
    done;
    Buffer.contents bytes in
  let word spelling meaning = String.iter need spelling; meaning in
  let items read close =
    let rec more found = let found = read () :: found in if takes ',' then more found else (need close; found) in
    incr at;
    blanks ();
    if takes close then [] else List.rev (more []) in
  let rec value () : t =
    blanks ();
    let found = match peek () with
      | '{' -> `Assoc (items entry '}')
      | '[' -> `List (items value ']')
      | '"' -> `String (string ())
      | 'n' -> word "null" `Null
      | 't' -> word "true" `True
      | 'f' -> word "false" `False
      | _ -> number () in
    blanks ();
    found
  and entry () = blanks (); let key = string () in blanks (); need ':'; (key, value ()) in
  let found = value () in
  if !at < String.length text then fail () else found

(* The file may be a pipe, whose length is not known. *)
let of_file name =
  let channel, text = (open_in_bin name, Buffer.create 65536) in
  (try while true do Buffer.add_channel text channel 65536 done with End_of_file -> close_in channel);
  of_string (Buffer.contents text)
