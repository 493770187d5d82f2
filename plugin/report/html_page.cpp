#include "plugin/report/html_page.h"

namespace ngfault::plugin {

void WriteHtmlPage(const std::function<void(TextStream&)>& write_json, TextStream& out) {
  // Only a '<' can end a script element or start markup, and JSON has one only within a string.
  TextStream data([&](std::string_view text) {
    for (auto at = text.find('<'); at != std::string_view::npos; at = text.find('<')) {
      out.Write(text.substr(0, at));
      out.Write("\\u003c");
      text.remove_prefix(at + 1);
    }
    out.Write(text);
  });
  out.Write(kPageBeforeData);
  write_json(data);
  data.Flush();
  out.Write(kPageAfterData);
}

}  // namespace ngfault::plugin
