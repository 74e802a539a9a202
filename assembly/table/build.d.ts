// Set for each target in asconfig.json.
declare const CHECK_INVARIANTS: bool;
declare const CONSTANT_HASH: bool;
