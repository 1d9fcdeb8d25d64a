//! A page in headless Chromium, driven through chromedriver's WebDriver protocol.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use lazyrun_term::testing::start_tool;
use serde_json::{Value, json};
use tempfile::TempDir;

/// The keys that WebDriver writes as characters for private use.
pub(crate) const RIGHT: &str = "\u{e014}";
pub(crate) const LEFT: &str = "\u{e012}";
pub(crate) const END: &str = "\u{e010}";

const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Browser {
    driver: Child,
    /// Where commands go: to the driver, and then to the window that it opened.
    address: String,
    profile: TempDir,
}

impl Browser {
    /// `None` if chromedriver is not installed.
    pub(crate) fn start() -> Option<Self> {
        let mut driver =
            start_tool(Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()))?;
        let mut log = BufReader::new(driver.stdout.take().unwrap());
        let port = (log.by_ref().lines().map(Result::unwrap))
            .find_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', "")))
            .expect("chromedriver names its port");
        thread::spawn(move || io::copy(&mut log, &mut io::sink()));
        let address = format!("http://127.0.0.1:{port}/session");
        let mut browser = Self { driver, address, profile: TempDir::new().unwrap() };

        let mut flags: Vec<_> = "--headless --disable-gpu --disable-quic --no-first-run \
             --disable-background-networking --disable-component-update --disable-sync \
             --disable-dev-shm-usage --window-size=1200,900"
            .split_whitespace()
            .map(str::to_owned)
            .collect();
        flags.push(format!("--user-data-dir={}", browser.profile.path().display()));
        // Chromium's sandbox refuses to work for root.
        flags.extend(is_root(browser.profile.path()).then(|| "--no-sandbox".to_owned()));
        let wishes =
            json!({"goog:chromeOptions": {"args": flags}, "goog:loggingPrefs": {"browser": "ALL"}});
        let opened = browser.post("", json!({"capabilities": {"alwaysMatch": wishes}}));
        browser.address += &format!("/{}", opened["sessionId"].as_str().unwrap());
        Some(browser)
    }

    pub(crate) fn open(&self, page: &Path) {
        self.post("/url", json!({"url": format!("file://{}", page.display())}));
    }

    pub(crate) fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    /// The text of each element that a CSS selector finds.
    pub(crate) fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        serde_json::from_value(self.evaluate(&format!("{all}.map(e => e.textContent)"))).unwrap()
    }

    /// Waits until a stepper has been built, and none is unpacking a replay.
    pub(crate) fn settle(&self) {
        let start = Instant::now();
        while self.texts("[aria-busy=false]").is_empty()
            || !self.texts("[aria-busy=true]").is_empty()
        {
            assert!(start.elapsed() < PATIENCE, "no stepper is ready: {}", self.console());
            thread::sleep(Duration::from_millis(20));
        }
    }

    pub(crate) fn click(&self, xpath: &str) {
        let found = self.post("/element", json!({"using": "xpath", "value": xpath}));
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/click"), json!({}));
    }

    pub(crate) fn press(&self, key: &str) {
        let strokes = ["keyDown", "keyUp"].map(|stroke| json!({"type": stroke, "value": key}));
        self.post(
            "/actions",
            json!({"actions": [{"type": "key", "id": "keys", "actions": strokes}]}),
        );
    }

    /// Sends a command of Chromium's DevTools protocol.
    pub(crate) fn devtools(&self, command: &str, parameters: Value) {
        self.post("/goog/cdp/execute", json!({"cmd": command, "params": parameters}));
    }

    /// All that the console has shown since it was last asked.
    pub(crate) fn console(&self) -> Value {
        self.post("/se/log", json!({"type": "browser"}))
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let request = minreq::post(format!("{}{path}", self.address)).with_body(body.to_string());
        let response = request.with_timeout(2 * PATIENCE.as_secs()).send().unwrap();
        let mut answer: Value = serde_json::from_slice(response.as_bytes()).unwrap();
        assert_eq!(response.status_code, 200, "{path} {body}: {answer}");
        answer["value"].take()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Errors are dropped, since a panic here would hide the one that failed the test.
        let _ = minreq::delete(&self.address).with_timeout(PATIENCE.as_secs()).send();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}

#[cfg(unix)]
fn is_root(own_file: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&own_file.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_own_file: &Path) -> bool {
    false
}
