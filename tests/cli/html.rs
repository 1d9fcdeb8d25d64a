//! The HTML report, as a file and in a browser.

use serde_json::json;

use crate::browser::{Browser, END, LEFT, RIGHT};
use crate::support::{Folder, GROWING, assert_has, run};

const SHARING: &str = r"(\x. x x) ((\y. y) (\y. y))";
const LEFT_STATE: &str = ".pane.pen0 .state > code:first-child";

/// Opens the report of `script`, which is saved as `name`.
fn open(browser: &Browser, name: &str, script: &str, flags: &str) -> Folder {
    let folder = Folder::with(&[(name, script)]);
    let fixed = [name, "--format", "html", "-o", "report.html"];
    folder.run(&fixed.into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>());
    browser.open(&folder.path("report.html"));
    folder
}

#[test]
fn the_table_the_chart_and_the_first_picture_need_no_script_and_no_network() {
    let page = run(SHARING, "--compare all --format html").stdout;
    let (markup, _) = page.split_once("<template").unwrap();
    for part in ["<!DOCTYPE html>", "<td>milner</td>", "class=\"bars\"", "<svg class=\"lr\""] {
        assert_has(markup, part);
    }
    assert!(!page.contains(" src=") && !page.contains("href=\"http") && !page.contains("url("));
}

#[test]
fn checks_code_derivations_and_bohm_trees_are_shown() {
    let page = |script, flags| run(script, &format!("{flags} --format html")).stdout;
    let checks = page("assert a = a\nassert a = b", "");
    assert_has(&checks, "1 check passed");
    assert_has(&checks, "the two sides differ");
    assert_has(&page(r"\x. x", "--code"), "Clo(Access(1) : Ret)");
    assert_has(&page(SHARING, "--engine big-name --derivation"), "⇓<sup>•</sup>");
    assert_has(&page(r"\f. f a b", "--bohm 3"), "└─ b");
}

#[test]
fn recordings_give_way_so_that_the_page_stays_under_five_megabytes() {
    // The second result alone takes nearly all the room.
    let script = format!("{GROWING}\n4750 (f {}) x", "a".repeat(1000));
    let flags =
        "--compare normal,graph,milner --max-steps 1000 --timeout none --full --format html";
    let page = run(&script, flags).stdout;
    assert!((4_800_000..5_000_000).contains(&page.len()), "{} bytes", page.len());
    assert!(page.contains("\"cut\":true"));
}

/// One browser serves all of these, since it is slow to start.
#[test]
fn the_report_works_in_a_browser() {
    let Some(browser) = Browser::start() else { return };
    let visits = [
        steps,
        says_where_a_recording_ends,
        switches_engines,
        sorts,
        keeps_names_text,
        plots_a_sweep,
        fits_a_phone,
    ];
    for visit in visits {
        visit(&browser);
        assert_eq!(browser.console(), json!([]));
    }
}

fn steps(browser: &Browser) {
    let _folder = open(browser, "s.lam", SHARING, "--compare all");
    browser.settle();
    assert_eq!(browser.texts(".pane.pen0 .state mark"), ["(λx. x x) ((λy. y) (λy. y))"]);
    let first_picture = browser.texts(".pane.pen1 svg");
    browser.press(RIGHT);
    assert_eq!(browser.texts(LEFT_STATE), ["(λy. y) (λy. y) ((λy. y) (λy. y))"]);
    assert_eq!(browser.texts(".state mark"), ["(λy. y) (λy. y)"; 2]);
    assert_ne!(browser.texts(".pane.pen1 svg"), first_picture);
    assert_has(&browser.texts(".sizes figcaption")[0], "normal 11 nodes");

    browser.click("//button[@data-move='forward']");
    browser.press(END);
    assert_eq!(browser.texts(".ending"), ["done after 4 steps", "done after 3 steps"]);
    browser.press(LEFT);
    assert_eq!(browser.texts("output span"), ["step 3 of 4", "step 3 of 3"]);
    // The middle of the slider.
    browser.click("//input[@type='range']");
    assert_eq!(browser.texts("output span"), ["step 2 of 4", "step 2 of 3"]);
}

fn says_where_a_recording_ends(browser: &Browser) {
    let flags = "--compare name,need --timeout none";
    let _folder = open(browser, "s.lam", r"10 (\x. x x) (\y. y)", flags);
    browser.settle();
    browser.click("//button[@data-move='last']");
    assert_eq!(browser.texts("output span"), ["step 1,000 of 1,000+", "step 85 of 85"]);
    assert_eq!(
        browser.texts(".ending"),
        ["the recording ends here; the whole run takes 2,048 steps", "done after 85 steps"]
    );
}

fn switches_engines(browser: &Browser) {
    let _folder = open(browser, "s.lam", SHARING, "--engine ces");
    browser.settle();
    assert_eq!(browser.texts(".pen0 .state small"), ["Code", "Env", "Stack", "stands for"]);
    browser.click("//div[contains(@class, 'pen0')]//option[.='milner']");
    browser.settle();
    browser.press(RIGHT);
    assert_eq!(browser.texts(LEFT_STATE), ["⟨λx. x x | (λy. y) (λy. y) | • | •⟩"]);
    assert_eq!(browser.texts(".picture > svg").len(), 2);
}

fn sorts(browser: &Browser) {
    let _folder = open(browser, "s.lam", "3 2 (\\x. x)", "--compare normal,graph,name,kam");
    let betas = || -> Vec<u64> {
        browser.texts("td:nth-child(3)").iter().map(|cell| cell.parse().unwrap()).collect()
    };
    let original = betas();
    let mut sorted = original.clone();
    sorted.sort_unstable();
    assert_ne!(sorted, original);
    for expected in [sorted.clone(), sorted.into_iter().rev().collect(), original] {
        browser.click("//th/button[.='β']");
        assert_eq!(betas(), expected);
    }
    browser.click("//td/button[.='kam']");
    browser.settle();
    assert!(browser.texts(LEFT_STATE)[0].starts_with('⟨'));
}

fn keeps_names_text(browser: &Browser) {
    let name = "<img src=x onerror=alert(1)>&amp;.lam";
    let script = "< = \\x. x\n(\\a. a {- </script><img src=x> -} a) (< img)";
    let _folder = open(browser, name, script, "--compare normal,graph,milner");
    browser.settle();
    assert_has(&browser.texts("h1")[0], name);
    assert_has(&browser.texts(".result")[0], "img img");
    assert_has(&browser.texts(LEFT_STATE)[0], "(< img)");
    assert_has(&browser.texts(".pane svg").concat(), "<");
    assert_eq!(browser.texts("img"), [""; 0]);
}

fn plots_a_sweep(browser: &Browser) {
    let _folder = open(browser, "s.lam", "n 2 (\\x. x) a", "--sweep n=1..8 --compare name,graph");
    let shown = "[...document.querySelectorAll('.sweep .plot')].map(e => e.checkVisibility())";
    assert_eq!(browser.texts(".logarithmic circle").len(), 16);
    assert_eq!(browser.evaluate(shown), json!([false, true]));
    browser.click("//input[@type='checkbox']");
    assert_eq!(browser.evaluate(shown), json!([true, false]));
}

fn fits_a_phone(browser: &Browser) {
    let screen = json!({"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": false});
    browser.devtools("Emulation.setDeviceMetricsOverride", screen);
    let _folder = open(browser, "s.lam", SHARING, "--compare all --derivation");
    browser.settle();
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= 360"), true);
}
