"""What people do in the browser tests."""

from playwright.sync_api import expect

from tests.conftest import PASSWORD


def sign_in(page, live_server, user):
    page.context.clear_cookies()
    page.goto(f"{live_server.url}/accounts/login/")
    page.get_by_label("Email").fill(user.email)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    page.wait_for_url(f"{live_server.url}/")


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name, exact=True).click()
    page.wait_for_load_state()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def see(page, text):
    """Wait for the text, for as long as a worker may take to start."""
    expect(page.get_by_role("main")).to_contain_text(text, timeout=60_000)
    page.wait_for_load_state()  # text arrives before the styles do, and a test may go on to measure the page


def step(page, name, fill=(), tick=()):
    follow(page, name)
    complete(page, name, fill, tick)


def complete(page, button, fill=(), tick=()):
    page.get_by_role("main").get_by_role("button", name=button, exact=True).wait_for()
    for field, value in dict(fill).items():
        control = page.locator(f"main [name={field}]")
        (control.select_option if control.evaluate("e => e.tagName") == "SELECT" else control.fill)(value)
    for label in tick:
        page.get_by_label(label).check()
    press(page, button)
