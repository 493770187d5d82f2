#include "plugin/report/result_files.h"

namespace ngfault::plugin {
namespace {

void Fill(OutputFile& file, const std::function<void(TextStream&)>& write, const glue::Host& host) {
  TextStream stream([&](std::string_view text) {
    if (host.InterruptRequested()) throw Interrupted();
    file.Write(text);
  });
  write(stream);
  stream.Flush();
  file.Close();
}

}  // namespace

ResultFiles::ResultFiles(const ReportOptions& options) {
  if (options.json) json_.emplace(*options.json);
  if (options.csv) csv_.emplace(*options.csv);
  if (json_ && csv_ && json_->WouldReplaceSameFileAs(*csv_)) {
    throw Error("json= and csv= name the same file");
  }
}

void ResultFiles::RequireApartFrom(const std::string& name, const std::string& role) const {
  if ((json_ && json_->WouldReplace(name)) || (csv_ && csv_->WouldReplace(name))) {
    throw Error("a result file would replace the " + role + " '" + name + "'");
  }
}

void ResultFiles::Write(const glue::Host& host, const Writers& writers) {
  if (json_) Fill(*json_, writers.json, host);
  if (csv_) Fill(*csv_, writers.csv, host);
  if (json_) json_->Commit();
  if (csv_) csv_->Commit();
}

}  // namespace ngfault::plugin
