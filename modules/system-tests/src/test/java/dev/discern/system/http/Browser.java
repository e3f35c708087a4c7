package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** A headless Chromium that fetches nothing of its own accord. */
final class Browser implements AutoCloseable {
  private final ChromeDriver driver;

  Browser(Path profile) {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Project.program("chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--hide-scrollbars",
                "--user-data-dir=" + profile);
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
    // With the driver's path given, Selenium does not look for one to download.
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Project.program("chromedriver").toFile())
                .build(),
            options);
    look(1280, "light");
  }

  void open(String address) {
    driver.get(address);
  }

  void look(int width, String scheme) {
    resize(width, 900);
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  private void resize(long width, long height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  List<WebElement> all(String selector) {
    return driver.findElements(By.cssSelector(selector));
  }

  /** Waits until the element shows each of the texts. */
  void sees(String selector, String... texts) {
    patiently()
        .untilAsserted(
            () ->
                assertThat(
                        (String)
                            driver.executeScript(
                                "return document.querySelector(arguments[0])?.innerText", selector))
                    .contains(texts));
  }

  long number(String expression) {
    return ((Number) driver.executeScript("return " + expression)).longValue();
  }

  /** The warnings and errors since the last call. */
  List<String> complaints() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Leaves a picture of the whole page in target/screenshots, for people to look at. */
  void photograph(String name) throws IOException {
    long width = number("innerWidth");
    resize(width, number("document.documentElement.scrollHeight"));
    Files.write(
        Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
        driver.getScreenshotAs(OutputType.BYTES));
    resize(width, 900);
  }

  @Override
  public void close() {
    driver.quit();
  }
}
