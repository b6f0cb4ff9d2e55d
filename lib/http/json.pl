:- module(http_library_json, []).

/** JSON, under the name that SWI-Prolog 9.0 gives the library
*/

:- reexport(library(json)).
