// The engine's one function. Questions and answers are JSON; see engine.js beside this file.

#include <string>

#include "web/engine/session.hpp"

extern "C" {

/// Given by the page.
void furca_tell(const char* news);

/// The answer lasts until the next call.
const char* furca_answer(const char* question) {
  static furca::web::Session session([](const std::string& news) { furca_tell(news.c_str()); });
  static std::string answer;
  answer = session.answer(question);
  return answer.c_str();
}
}
