#pragma once

#include <libxml/parser.h>
#include <raptor2.h>

namespace oddslog {

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is being declared.
#ifdef ODDSLOG_LINK_RAPTOR
#define ODDSLOG_FUNCTION(name, symbol) decltype(&(symbol)) name = &(symbol)
#else
// In Raptor or a library that it uses. Loads Raptor if need be, and fails if it is not installed.
void* find_raptor_symbol(const char* name);
#define ODDSLOG_FUNCTION(name, symbol) \
  decltype(&(symbol)) name = reinterpret_cast<decltype(&(symbol))>(find_raptor_symbol(#symbol))
#endif
// NOLINTEND(bugprone-macro-parentheses)
#define ODDSLOG_RAPTOR_FUNCTION(name) ODDSLOG_FUNCTION(name, raptor_##name)

// The functions of Raptor that are used. Raptor brings some forty shared libraries, which would
// add several milliseconds to every start, so by default it is loaded when this is first made.
struct Raptor {
  ODDSLOG_RAPTOR_FUNCTION(new_world_internal);
  ODDSLOG_RAPTOR_FUNCTION(free_world);
  ODDSLOG_RAPTOR_FUNCTION(world_set_flag);
  ODDSLOG_RAPTOR_FUNCTION(world_set_log_handler);
  ODDSLOG_RAPTOR_FUNCTION(world_set_generate_bnodeid_parameters);
  ODDSLOG_RAPTOR_FUNCTION(new_parser);
  ODDSLOG_RAPTOR_FUNCTION(free_parser);
  ODDSLOG_RAPTOR_FUNCTION(parser_set_option);
  ODDSLOG_RAPTOR_FUNCTION(parser_set_statement_handler);
  ODDSLOG_RAPTOR_FUNCTION(parser_parse_start);
  ODDSLOG_RAPTOR_FUNCTION(parser_parse_chunk);
  ODDSLOG_RAPTOR_FUNCTION(parser_parse_abort);
  ODDSLOG_RAPTOR_FUNCTION(parser_get_locator);
  ODDSLOG_RAPTOR_FUNCTION(new_uri_from_uri_or_file_string);
  ODDSLOG_RAPTOR_FUNCTION(free_uri);
  ODDSLOG_RAPTOR_FUNCTION(uri_as_counted_string);
  ODDSLOG_FUNCTION(get_entity_loader, xmlGetExternalEntityLoader);
  ODDSLOG_FUNCTION(set_entity_loader, xmlSetExternalEntityLoader);
};

#undef ODDSLOG_FUNCTION
#undef ODDSLOG_RAPTOR_FUNCTION

}  // namespace oddslog
