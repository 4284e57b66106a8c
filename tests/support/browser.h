#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>
#include <vector>

#include "tests/support/scratch.h"

namespace varve::test {

/// Whether `chromium` is on the PATH. A test that needs it skips without.
bool has_browser();

struct Screen {
  int width = 1200;
  int height = 900;
  bool has_touch = false;
  bool is_dark = false;
};

struct Pixel {
  double x = 0;
  double y = 0;
};

/// A headless Chromium, driven by the DevTools protocol over a socket pair. Input takes the path
/// that a user's does, so it is hit-tested, and a tap brings the mouse events that follow a touch.
///
/// A call throws if the page has thrown, has broken its content security policy or has asked for
/// any other file, and if the browser gives no answer within a minute.
class Browser {
 public:
  Browser();
  Browser(const Browser&) = delete;
  Browser& operator=(const Browser&) = delete;
  ~Browser();

  /// Returns once the page has loaded.
  void open(std::string_view page, const Screen& screen = {});
  void set_screen(const Screen& screen);

  /// Runs `script` as the body of an async function, and returns what that returns, as text.
  std::string run(std::string_view script);

  /// The value of an expression, once the page has drawn what it was about to.
  std::string value(std::string_view expression);

  /// Of an expression whose value is `[x, y]`.
  Pixel pixel(std::string_view expression);

  /// Whether an expression becomes true within 20 seconds.
  bool comes_true(std::string_view expression);

  /// With a count of 2, a double click.
  void click(Pixel at, int count = 1);

  /// This and `slide` move in four steps.
  void drag(Pixel from, Pixel to);
  void turn_wheel(Pixel at, int pixels);

  void tap(Pixel at);

  /// Puts a finger on each of `from`, slides it to its place in `to`, and lifts them all.
  void slide(const std::vector<Pixel>& from, const std::vector<Pixel>& to);

  /// A character, or a name such as `Escape`.
  void press(std::string_view key);

 private:
  /// Returns the id that the reply will have. `parameters` is a JSON object without its braces.
  int send(std::string_view method, std::string_view parameters);
  std::string reply_to(int id);
  std::string call(std::string_view method, std::string_view parameters = "");
  std::string next_message();

  void mouse(std::string_view type, Pixel at, std::string_view more);
  int touch(std::string_view type, const std::vector<Pixel>& fingers);
  void rest();

  Scratch scratch_;
  int socket_ = -1;
  pid_t process_ = 0;
  int last_id_ = 0;
  int pages_opened_ = 0;
  int pages_loaded_ = 0;
  std::string session_;
  std::string unread_;
};

/// Opens a page in a new `Browser`, and runs a script in it.
std::string run_in_browser(std::string_view page, std::string_view script);

}  // namespace varve::test
