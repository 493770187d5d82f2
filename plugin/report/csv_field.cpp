#include "plugin/report/csv_field.h"

#include "plugin/report/utf8.h"

namespace ngfault::plugin {

std::string CsvField(std::string_view text) {
  std::string field = "\"";
  if (text.find_first_of("=+-@\t\r\n") == 0) field += '\'';
  for (const char c : ToUtf8(text)) {
    if (c == '"') field += '"';
    field += c;
  }
  return field + '"';
}

}  // namespace ngfault::plugin
