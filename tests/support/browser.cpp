#include "tests/support/browser.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <stdexcept>

#include "varve/properties.h"

namespace varve::test {
namespace {

constexpr int patience_in_ms = 60'000;
constexpr int steps_of_a_gesture = 4;

std::string json_text(std::string_view text) { return PropertyValue(text).json(); }

/// The first string of this name in a message. It must hold no escape.
std::string member_of(const std::string& message, std::string_view name) {
  const std::string key = fmt::format(R"("{}":")", name);
  const std::size_t at = message.find(key);
  if (at == std::string::npos) throw std::runtime_error(message);
  const std::size_t start = at + key.size();
  return message.substr(start, message.find('"', start) - start);
}

std::string percent_decoded(std::string_view text) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); i += text[i] == '%' ? 3U : 1U) {
    bytes += text[i] == '%'
                 ? static_cast<char>(std::stoi(std::string(text.substr(i + 1, 2)), nullptr, 16))
                 : text[i];
  }
  return bytes;
}

Pixel on_the_way(Pixel from, Pixel to, int step) {
  const double share = static_cast<double>(step) / steps_of_a_gesture;
  return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

/// Starts Chromium in a process group of its own, with the socket as its descriptors 3 and 4.
pid_t start_chromium(const Scratch& scratch, int socket) {
  // Chromium refuses to start as root with a sandbox.
  std::string line = fmt::format(
      "cd '{}' && HOME=$PWD TMPDIR=$PWD exec chromium --headless --disable-gpu --disable-quic "
      "--no-first-run --disable-background-networking --disable-component-update --disable-sync "
      "--user-data-dir=profile --remote-debugging-pipe {} 3<&0 4<&0 </dev/null >log 2>&1",
      scratch.path(""), ::geteuid() == 0 ? "--no-sandbox" : "");
  std::string program = "sh";
  std::string flag = "-c";
  const std::array<char*, 4> arguments{program.data(), flag.data(), line.data(), nullptr};

  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t process = 0;
  const int error =
      ::posix_spawnp(&process, "sh", &actions, &attributes, arguments.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start chromium");
  return process;
}

}  // namespace

bool has_browser() { return shell(Scratch(), "command -v chromium").status == 0; }

Browser::Browser() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::runtime_error("cannot make a socket pair");
  socket_ = ends[0];
  process_ = start_chromium(scratch_, ends[1]);
  ::close(ends[1]);
}

Browser::~Browser() {
  ::kill(-process_, SIGKILL);
  ::waitpid(process_, nullptr, 0);
  ::close(socket_);
}

int Browser::send(std::string_view method, std::string_view parameters) {
  const std::string message =
      fmt::format(R"({{"id":{},"method":"{}","params":{{{}}}{}}})", ++last_id_, method, parameters,
                  session_.empty() ? "" : R"(,"sessionId":)" + json_text(session_));
  // With the NUL that ends a message.
  if (::send(socket_, message.c_str(), message.size() + 1, MSG_NOSIGNAL) <= std::ssize(message))
    throw std::runtime_error("chromium has gone:\n" + read_file(scratch_.path("log")));
  return last_id_;
}

std::string Browser::next_message() {
  while (unread_.find('\0') == std::string::npos) {
    std::array<char, 4096> bytes{};
    pollfd waited{socket_, POLLIN, 0};
    const ssize_t size =
        ::poll(&waited, 1, patience_in_ms) > 0 ? ::read(socket_, bytes.data(), bytes.size()) : 0;
    if (size <= 0)
      throw std::runtime_error("chromium does not answer:\n" + read_file(scratch_.path("log")));
    unread_.append(bytes.data(), static_cast<std::size_t>(size));
  }
  std::string message = unread_.substr(0, unread_.find('\0'));
  unread_.erase(0, message.size() + 1);

  const auto is_event = [&](std::string_view name) {
    return message.starts_with(fmt::format(R"({{"method":"{}")", name));
  };
  if (is_event("Page.loadEventFired")) ++pages_loaded_;
  if (is_event("Runtime.exceptionThrown") ||
      (is_event("Log.entryAdded") && member_of(message, "level") == "error") ||
      (is_event("Network.requestWillBeSent") &&
       !member_of(message, "url").ends_with(".page.html"))) {
    throw std::runtime_error(message);
  }
  return message;
}

std::string Browser::reply_to(int id) {
  const std::string start = fmt::format(R"({{"id":{},)", id);
  std::string message;
  while (!message.starts_with(start)) message = next_message();
  if (!message.starts_with(start + R"("result")")) throw std::runtime_error(message);
  return message;
}

std::string Browser::call(std::string_view method, std::string_view parameters) {
  return reply_to(send(method, parameters));
}

void Browser::open(std::string_view page, const Screen& screen) {
  if (session_.empty()) {
    const std::string tab =
        member_of(call("Target.createTarget", R"("url":"about:blank")"), "targetId");
    session_ =
        member_of(call("Target.attachToTarget", R"("flatten":true,"targetId":)" + json_text(tab)),
                  "sessionId");
    run("while (document.readyState !== 'complete') await new Promise(end => setTimeout(end))");
    for (const std::string domain : {"Page", "Runtime", "Log", "Network"}) call(domain + ".enable");
    call("Emulation.setFocusEmulationEnabled", R"("enabled":true)");
  }
  set_screen(screen);
  // The mark settles the encoding of a page that declares none.
  const std::string path = scratch_.write(fmt::format("{}.page.html", ++pages_opened_),
                                          "\xef\xbb\xbf" + std::string(page));
  const int before = pages_loaded_;
  call("Page.navigate", R"("url":)" + json_text("file://" + path));
  while (pages_loaded_ == before) next_message();
}

void Browser::set_screen(const Screen& screen) {
  call("Emulation.setDeviceMetricsOverride",
       fmt::format(R"("width":{},"height":{},"deviceScaleFactor":1,"mobile":{})", screen.width,
                   screen.height, screen.has_touch));
  call("Emulation.setTouchEmulationEnabled",
       fmt::format(R"("enabled":{},"maxTouchPoints":2)", screen.has_touch));
  call("Emulation.setEmulatedMedia",
       fmt::format(R"("features":[{{"name":"prefers-color-scheme","value":"{}"}}])",
                   screen.is_dark ? "dark" : "light"));
}

std::string Browser::run(std::string_view script) {
  // In percent-encoding, the answer needs no escape in JSON.
  const std::string reply = call(
      "Runtime.evaluate",
      R"("awaitPromise":true,"expression":)" +
          json_text(fmt::format("(async () => {{ {}\n}})().then(encodeURIComponent)", script)));
  if (reply.find(R"("exceptionDetails":)") != std::string::npos) throw std::runtime_error(reply);
  return percent_decoded(member_of(reply, "value"));
}

std::string Browser::value(std::string_view expression) {
  return run(
      fmt::format("for (const frame of [1, 2]) await new Promise(requestAnimationFrame); return {}",
                  expression));
}

Pixel Browser::pixel(std::string_view expression) {
  const std::string pair = value(expression);
  return {std::stod(pair), std::stod(pair.substr(pair.find(',') + 1))};
}

bool Browser::comes_true(std::string_view expression) {
  return run(fmt::format("for (const end = Date.now() + 20000; Date.now() < end;) {{ "
                         "await new Promise(requestAnimationFrame); if ({}) return true; }}",
                         expression)) == "true";
}

void Browser::mouse(std::string_view type, Pixel at, std::string_view more) {
  call("Input.dispatchMouseEvent",
       fmt::format(R"("type":"mouse{}","x":{},"y":{},{})", type, at.x, at.y, more));
}

void Browser::click(Pixel at, int count) {
  mouse("Moved", at, R"("button":"none")");
  for (int nth = 1; nth <= count; ++nth) {
    for (const std::string_view type : {"Pressed", "Released"})
      mouse(type, at, fmt::format(R"("button":"left","clickCount":{})", nth));
  }
}

/// A pause at the end of a gesture, so that it is no fling.
void Browser::rest() { value("new Promise(end => setTimeout(end, 120))"); }

void Browser::drag(Pixel from, Pixel to) {
  mouse("Pressed", from, R"("button":"left","clickCount":1)");
  for (int step = 1; step <= steps_of_a_gesture; ++step)
    mouse("Moved", on_the_way(from, to, step), R"("button":"left","buttons":1)");
  rest();
  mouse("Released", to, R"("button":"left","clickCount":1)");
}

void Browser::turn_wheel(Pixel at, int pixels) {
  mouse("Wheel", at, fmt::format(R"("deltaX":0,"deltaY":{})", pixels));
}

int Browser::touch(std::string_view type, const std::vector<Pixel>& fingers) {
  std::vector<std::string> points;
  points.reserve(fingers.size());
  for (const Pixel& at : fingers)
    points.push_back(fmt::format(R"({{"x":{},"y":{},"id":{}}})", at.x, at.y, points.size()));
  return send("Input.dispatchTouchEvent",
              fmt::format(R"("type":"touch{}","touchPoints":[{}])", type, fmt::join(points, ",")));
}

void Browser::tap(Pixel at) {
  run("window.hasClicked = false;"
      "addEventListener('click', event => { hasClicked ||= event.isTrusted; }, true)");
  touch("Start", {at});  // Waiting for the reply could make a long press of it.
  reply_to(touch("End", {}));
  if (!comes_true("hasClicked")) throw std::runtime_error("the tap made no click");
}

void Browser::slide(const std::vector<Pixel>& from, const std::vector<Pixel>& to) {
  touch("Start", from);
  for (int step = 1; step <= steps_of_a_gesture; ++step) {
    std::vector<Pixel> fingers = from;
    for (std::size_t i = 0; i < from.size(); ++i) fingers[i] = on_the_way(from[i], to[i], step);
    reply_to(touch("Move", fingers));
  }
  rest();
  reply_to(touch("End", {}));
}

void Browser::press(std::string_view key) {
  const std::string_view character = key.size() == 1 ? key : "";
  for (const std::string_view type : {"keyDown", "keyUp"}) {
    call("Input.dispatchKeyEvent",
         fmt::format(R"("type":"{}","key":{},"text":{})", type, json_text(key),
                     json_text(key == "Enter" ? "\r" : character)));
  }
}

std::string run_in_browser(std::string_view page, std::string_view script) {
  Browser browser;
  browser.open(page);
  return browser.run(script);
}

}  // namespace varve::test
