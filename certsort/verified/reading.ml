(* From JSON to numbers, lists and fields. The checker's driver and that of the reductions share this. *)
open Extracted
module List = Stdlib.List

exception Malformed of string
let malformed format = Printf.ksprintf (fun text -> raise (Malformed text)) format
let map f items = List.rev (List.rev_map f items) (* List.map needs a stack *)

(* Numbers. Equal ones share their bits, because a proof names each clause many times. *)

let positives : (int, positive) Hashtbl.t = Hashtbl.create 1024
let rec positive n =
  if n = 1 then XH else
  try Hashtbl.find positives n with Not_found ->
    let p = if n mod 2 = 0 then XO (positive (n / 2)) else XI (positive (n / 2)) in
    Hashtbl.add positives n p; p
let natural n = if n = 0 then N0 else Npos (positive n)
let is_digit c = '0' <= c && c <= '9'

let whole : Json.t -> n = function
  | `Int digits when String.for_all is_digit digits ->
      String.fold_left (fun n c -> N.add (N.mul n (natural 10)) (natural (Char.code c - Char.code '0'))) N0 digits
  | _ -> malformed "expected a whole number"
let limit = function `Null -> None | value -> Some (whole value)

(* Shapes *)

let each read = function `List items -> map read items | _ -> malformed "expected a list"
let entries = function
  | `Assoc pairs when List.compare_lengths (List.sort_uniq String.compare (List.rev_map Stdlib.fst pairs)) pairs = 0 ->
      pairs
  | _ -> malformed "expected an object, with no key repeated"
let only keys value =
  List.iter (fun (key, _) -> if not (List.mem key keys) then malformed "unknown key %S" key) (entries value)
let optional key = function `Assoc pairs -> List.assoc_opt key pairs | _ -> malformed "expected an object"
let field key value = match optional key value with Some found -> found | None -> malformed "the key %S is missing" key
let field_or default key value = Option.value (optional key value) ~default

let spelling = function
  | `String text | `Int text -> text
  | _ -> malformed "a facility's name is a string or an integer"

let problem_of value = match field "problem" value, optional "path_length" value with
  | `String "md-spp", None -> SPP
  | `String "md-rspp", None -> RSPP
  | `String "md-rspp-pl", Some most -> RSPP_PL (whole most)
  | _ -> malformed "the problem is md-spp, md-rspp, or md-rspp-pl with a path_length"
