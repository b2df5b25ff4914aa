(* Reads an instance and a certificate from JSON, calls the extracted checker, and prints its verdict.
   This file is trusted to read the instance and to print the verdict. A fault in reading a certificate can only give
   another certificate, and the theorem holds for all of them. *)
open Extracted
open Reading
module List = Stdlib.List

let rec decimal n =
  let tens, units = N.div_eucl n (natural 10) in
  let digit = List.find (fun d -> natural d = units) (List.init 10 Fun.id) in
  (if tens = N0 then "" else decimal tens) ^ string_of_int digit

(* Facilities. Every string and integer that could be a name gets its own number. The numbers rise with the names'
   bytes, and so with their code points, because the clauses of a resolution proof come in that order. *)

let facilities : (string, positive) Hashtbl.t = Hashtbl.create 1024

let number_facilities files =
  let rec collect : Json.t -> unit = function
    | `String _ | `Int _ as name -> Hashtbl.replace facilities (spelling name) XH
    | `List items -> List.iter collect items
    | `Assoc pairs -> List.iter collect_entry pairs
    | _ -> ()
  and collect_entry = function
    | ("capacities" | "room" | "arrivals"), `Assoc pairs -> List.iter (fun (name, _) -> collect (`String name)) pairs
    | ("lrat" | "commodity" | "weight" | "reachability"), _ -> ()
    | _, value -> collect value in
  Hashtbl.reset facilities;
  List.iter collect files;
  let names = List.sort String.compare (List.of_seq (Hashtbl.to_seq_keys facilities)) in
  List.iteri (fun i name -> Hashtbl.replace facilities name (positive (i + 1))) names

let facility value = Hashtbl.find facilities (spelling value)
let path value = match each facility value with [] -> malformed "expected a list of facilities" | stops -> stops
let lane value = match path value with [u; v] -> (u, v) | _ -> malformed "expected two facilities, from and to"
let by_facility read value = map (fun (name, x) -> (facility (`String name), read x)) (entries value)

(* The instance *)

let commodity kind value =
  only ("source" :: "destination" :: (if kind = SPP then ["route"] else [])) value;
  { source = facility (field "source" value); destination = facility (field "destination" value);
    route = if kind = SPP then path (field "route" value) else [] }

let instance value =
  only ["problem"; "commodities"; "edges"; "path_length"; "target"; "capacities"; "required"; "forbidden"; "room"] value;
  let kind = problem_of value in
  let read =
    { kind; commodities = each (commodity kind) (field "commodities" value);
      edges = each lane (if kind = SPP then field_or (`List []) "edges" value else field "edges" value);
      capacities = by_facility limit (field_or (`Assoc []) "capacities" value) } in
  if not (well_formed read (Option.is_some (optional "edges" value))) then
    malformed "a route is not a simple path of the network from its source to its destination";
  let rooms = Hashtbl.of_seq (List.to_seq (by_facility limit (field_or (`Assoc []) "room" value))) in
  let lanes key = each lane (field_or (`List []) key value) and room u = Option.join (Hashtbl.find_opt rooms u) in
  (read, { required = lanes "required"; forbidden = lanes "forbidden"; room }, limit (field_or `Null "target" value))

(* The certificate *)

let lrat_line value =
  let blank c = c = ' ' || ('\t' <= c && c <= '\r') || ('\028' <= c && c <= '\031') in
  let text = match value with `String text -> String.map (fun c -> if blank c then ' ' else c) text | _ -> "" in
  let refuse () = malformed "not a line of LRAT: %S" (String.sub text 0 (min 80 (String.length text))) in
  let digits word =
    if word <> "" && String.length word <= 18 && String.for_all is_digit word then int_of_string word
    else refuse () in
  let id word = let n = digits word in if word.[0] = '0' then refuse () else positive n in
  let literal word = if word.[0] = '-' then Not (id (String.sub word 1 (String.length word - 1))) else Is (id word) in
  let rec until_zero read found = function
    | "0" :: rest -> (List.rev found, rest)
    | word :: rest -> until_zero read (read word :: found) rest
    | [] -> refuse () in
  let ids words = match until_zero id [] words with found, [] -> found | _ -> refuse () in
  match List.filter (fun word -> word <> "") (String.split_on_char ' ' text) with
  | number :: "d" :: words -> ignore (digits number); Delete (ids words)
  | number :: words when digits number > 0 ->
      let lemma, hints = until_zero literal [] words in Derive (positive (digits number), lemma, ids hints)
  | _ -> refuse ()

let certificate (problem : Json.t) kind value =
  only ["version"; "problem"; "answer"; "minimize"; "target"; "plan"; "refutation"] value;
  let version = match field "version" value with
    | `Int ("1" | "2" | "3" as n) -> int_of_string n
    | _ -> malformed "the version is 1, 2 or 3" in
  if field "problem" value <> problem then malformed "it is for another problem";
  let since_2 x = if version < 2 then malformed "it uses a rule of version 2" else x in
  let list_since_2 read key v = match optional key v with Some items -> each read (since_2 items) | None -> [] in
  let flag_since_3 key (set : Json.t) v = match optional key v with
    | None -> false
    | Some found -> version >= 3 && found = set || malformed "the key %S needs version 3, and has one value" key in
  let on_extra = flag_since_3 "minimize" (`String "extra") value and fixed = flag_since_3 "fixed" `True in
  let plan v =
    let based = match kind with RSPP_PL _ -> true | _ -> false in
    only ("lanes" :: "witnesses" :: (if based then ["base_paths"] else [])) v;
    { lanes = each lane (field "lanes" v); witnesses = each path (field "witnesses" v);
      base_paths = if based then each path (field "base_paths" v) else [] } in
  let blocker more v =
    only ("commodity" :: "cut" :: "lanes" :: "arrivals" :: more) v;
    { blocked = whole (field "commodity" v);
      why = match optional "cut" v, optional "lanes" v, optional "arrivals" v with
        | Some cut, None, None -> Cut (path cut)
        | None, Some lanes, None -> Lanes (each lane lanes)
        | None, None, Some arrivals -> Arrivals (by_facility whole (since_2 arrivals))
        | _ -> malformed "a blocker has either a cut or lanes or arrivals" } in
  let weighted v = match whole (field "weight" v) with
    | Npos weight -> (blocker ["weight"] v, weight)
    | N0 -> malformed "a weight is at least 1" in
  let rec proof v = match field "rule" v with
    | `String "counting" ->
        only ["rule"; "blockers"; "split_weights"; "fixed"] v;
        Counting (each weighted (field "blockers" v), each whole (field_or (`List []) "split_weights" v), fixed v)
    | `String "split" ->
        only ["rule"; "lanes"; "count"; "at_most"; "more"] v;
        Split (each lane (field "lanes" v), whole (field "count" v), proof (field "at_most" v), proof (field "more" v))
    | `String "resolution" ->
        only ["rule"; "reachability"; "blockers"; "fixed"; "order"; "lrat"] v;
        Resolution (each whole (field "reachability" v), each (blocker []) (field "blockers" v), fixed v,
                    list_since_2 lane "order" v, each lrat_line (field "lrat" v))
    | `String "ties" ->
        only ["rule"; "chain"] (since_2 v);
        let chain = path (field "chain" v) in Ties (List.hd chain, List.tl chain)
    | _ -> malformed "the rule is counting, split, resolution or ties" in
  let step v = match field "rule" v with
    | `String "bypass" -> only ["rule"] v; Bypass
    | `String "any_length" -> only ["rule"] v; AnyLength
    | `String "merge" -> only ["rule"; "groups"] v; Merge (each path (field "groups" v))
    | `String "pool" -> only ["rule"; "blocks"] v; Pool (each path (field "blocks" v))
    | _ -> malformed "a step is bypass, any_length, merge or pool" in
  let refutation v =
    only ("target" :: "core" :: "steps" :: "proof" :: (if on_extra then ["extra"] else [])) v;
    { refuted_target = limit (field "target" v); refuted_extra = limit (field_or (`Int "0") "extra" v);
      cited = each (commodity kind) (field "core" v);
      shrinking = list_since_2 step "steps" v; its_proof = proof (field "proof" v) } in
  { on_extra; recorded = limit (field_or `Null "target" value);
    claimed = (match field "answer" value with
      | `String "yes" -> SaysYes | `String "no" -> SaysNo | `String "optimal" -> SaysOptimal
      | `String "infeasible" -> SaysInfeasible | `String "unknown" -> SaysUnknown
      | _ -> malformed "the answer is yes, no, optimal, infeasible or unknown");
    its_plan = Option.map plan (optional "plan" value);
    its_refutation = Option.map refutation (optional "refutation" value) }

(* The command *)

let report question verdict =
  let number = Option.fold ~none:"null" ~some:decimal in
  let answer, target = match verdict.says with
    | Yes t -> "yes", Some t | No t -> "no", Some t
    | Optimal _ -> "optimal", None | Infeasible -> "infeasible", None | Unknown -> "unknown", question in
  let target, more = match verdict.bounded with Target -> target, "" | Extra t -> t, ", \"minimize\": \"extra\"" in
  Printf.printf "{\"answer\": \"%s\", \"lower\": %s, \"upper\": %s, \"target\": %s%s}\n"
    answer (decimal verdict.lower) (number verdict.upper) (number target) more;
  exit (if verdict.says = Unknown then 3 else 0)

let stop status format = Printf.ksprintf (fun line -> prerr_endline line; exit status) format

let load file =
  try Json.of_file file with
  | Sys_error cause -> stop 2 "error: %s" (if String.starts_with ~prefix:file cause then cause else file ^ ": " ^ cause)
  | Json.Error cause -> stop 2 "error: %s: not JSON (unpack it, if it is gzipped): %s" file cause

let main instance_file certificate_file =
  let asked_of, offered = let first = load instance_file in (first, load certificate_file) in
  number_facilities [asked_of; offered];
  let i, terms, asked = try instance asked_of with Malformed cause -> stop 2 "error: %s: %s" instance_file cause in
  let reject cause = stop 1 "rejected: %s: %s" certificate_file cause in
  let c = try certificate (field "problem" asked_of) i.kind offered with Malformed cause -> reject cause in
  match check i terms asked c with
  | Accepted verdict -> report (if asked = None then c.recorded else asked) verdict
  | PlanFails -> reject "the plan is not valid"
  | RefutationFails -> reject "the refutation is not valid"
  | ClaimFails -> reject "it does not prove its claim, or does not settle the instance's question"

let () =
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  match Sys.argv with
  | [| _; instance_file; certificate_file |] ->
      (try main instance_file certificate_file with
       | Stack_overflow -> stop 3 "stopped: out of stack"
       | Out_of_memory -> stop 3 "stopped: out of memory")
  | _ -> stop 2 "usage: %s INSTANCE.json CERTIFICATE.json\n%s" Sys.argv.(0)
           "Exit status: 0 settled, 1 rejected, 2 bad input, 3 not settled."
