// The melting points of one or more cases, with a row for each case and pressure.
#pragma once

#include "cli/melt_pipeline.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::cli {

/// "SUBJECT: MESSAGE", unless the message opens so already.
std::string about(const std::string& subject, const std::string& message);

class MeltTable {
 public:
  void add(const MeltArguments& arguments, const MeltOutcome& outcome);

  /// The table for table.csv.
  Table table() const;
  /// The same rows as objects, in which each estimate is one member.
  Value::List records() const;
  /// For the report and the terminal: a rounded table, a figure, and every case's warnings.
  StageResult described() const;

 private:
  struct Row {
    std::string potential;
    /// As the file labels it, if it was named and there is no structure.
    std::string element;
    std::string formula = {};
    /// By free energies if they gave a value, and otherwise by coexistence.
    CurvePoint point = {};
    std::string method = {};
    Interval coexistence_K = {};
    std::vector<std::string> warnings = {};
    std::string failure = {};
    std::string folder = {};

    std::string material() const { return element.empty() ? formula : element; }
    std::string label() const;
    Value record() const;
  };

  Figure figure() const;

  std::vector<Row> rows_;
};

}  // namespace zmelt::cli
