(* Reads a source and an instance from JSON, and calls the extracted test of Confirm.v for the named reduction.
   This file is trusted to read both. It prints "confirmed" or "differs". *)
open Extracted
open Reading
module List = Stdlib.List

(* Each name gets the next number when it is first seen. *)
let numbering () =
  let known = Hashtbl.create 1024 in
  fun value ->
    let name = spelling value in
    if not (Hashtbl.mem known name) then Hashtbl.add known name (positive (Hashtbl.length known + 1));
    Hashtbl.find known name

let facility = numbering ()
let lane value = match each facility value with [u; v] -> (u, v) | _ -> malformed "expected two facilities"

let commodity value =
  only ["source"; "destination"; "route"] value;
  { source = facility (field "source" value); destination = facility (field "destination" value);
    route = each facility (field_or (`List []) "route" value) }

(* An instance with capacities or fixed lanes is no reduction's, so those keys are refused. *)
let question value =
  only ["problem"; "path_length"; "target"; "edges"; "commodities"] value;
  { target_of = whole (field "target" value);
    asked = { kind = problem_of value; edges = each lane (field_or (`List []) "edges" value);
              commodities = each commodity (field "commodities" value); capacities = [] } }

let literal value =
  let negated = match value with `Int digits -> digits.[0] = '-' | _ -> false in
  let digits = spelling value in
  match whole (if negated then `Int (String.sub digits 1 (String.length digits - 1)) else value) with
  | Npos variable -> (variable, not negated)
  | N0 -> malformed "0 is no literal"

let test reduction source =
  let formula () = each (each literal) source and element = numbering () in
  match reduction with
  | "3sat-to-spp-unit" -> confirms_unit (formula ())
  | "3sat-to-rspp-pl" -> confirms_rspp_pl (formula ())
  | "3sat-to-spp" -> confirms_spp (formula ())
  | "hitting-set-to-star" ->
      confirms_star (each (each (fun e -> Npos (element e))) (field "sets" source)) (whole (field "budget" source))
  | "3partition-to-tree" when optional "numbers" source <> None -> confirms_partition (each whole (field "numbers" source))
  | "3partition-to-tree" -> confirms_grouping (each whole (field "sizes" source)) (whole (field "groups" source))
  | _ -> malformed "no theorem is proved for %S" reduction

let () =
  (* The constructions recurse deeply, and each minor collection reads the whole stack. *)
  Gc.set { (Gc.get ()) with space_overhead = 200; minor_heap_size = 1 lsl 23 };
  let stop status cause = prerr_endline cause; exit status in
  try
    let written = question (Json.of_file Sys.argv.(3)) in
    if test Sys.argv.(1) (Json.of_file Sys.argv.(2)) written then print_endline "confirmed"
    else (print_endline "differs"; exit 1)
  with
  | Malformed cause | Json.Error cause | Sys_error cause -> stop 2 cause
  | Stack_overflow -> stop 3 "out of stack"
  | Out_of_memory -> stop 3 "out of memory"
