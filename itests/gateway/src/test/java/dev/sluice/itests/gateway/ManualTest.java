package dev.sluice.itests.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Types the manual's commands into a shell. Only ports and the second machine are stand-ins. */
@Tag("interop")
class ManualTest extends Workplace {
  private static final String SECOND_MACHINE =
      "export SLUICE_SSH=\"sh -c 'exec sh -c \\\"\\$1\\\"'\"";
  private int typed;

  @BeforeEach
  void lookLikeACheckout() throws IOException {
    for (String name : List.of("sluice", "runtime")) {
      Files.createSymbolicLink(folder.resolve(name), Sluice.ROOT.resolve(name));
    }
    sluice
        .env("HOME", folder.toString())
        .env("SLUICE_HOME", folder.resolve(".sluice").toString())
        .env("PATH", folder + ":" + System.getenv("PATH"))
        .env("GATEWAY", Ports.freeTcp());
  }

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/tutorial.md"})
  void eachCommandPrintsWhatThePageShows(String name) throws IOException {
    String site = Ports.freeTcp();
    String page =
        page(name)
            .replaceAll("node2|0\\.0\\.0\\.0", "127.0.0.1")
            .replaceAll("127.0.0.1:808\\d", site);
    for (String worker : List.of("7444", "7445", "7446")) {
      page = page.replace("127.0.0.1:" + worker, Ports.freeUdp());
    }
    for (String file : blocks(page, "yaml")) {
      put(file.substring("# ".length(), file.indexOf('\n')), file);
    }
    Run shell = sluice.env("SITE", site).shell("exec bash 2>&1");
    type(shell, SECOND_MACHINE);
    String[] commands = String.join("", blocks(page, "console")).split("(?m)^\\$ ", -1);
    assertThat(commands).hasSizeGreaterThan(10);
    for (String entry : List.of(commands).subList(1, commands.length)) {
      List<String> lines = entry.lines().toList();
      expect(shell, lines.get(0), lines.subList(1, lines.size()));
    }
  }

  @Test
  void recipesThatNeedNoOtherMachineRun() throws IOException {
    put("big.log", "an error\nall is well\n".repeat(60_000));
    put("logs/a.log", "fine\nError 1");
    put("logs/b.log", "error 2\n");
    put("exports/a.csv", "id,name\n1,a\n");
    put("exports/b.csv", "id,name\n2,b\n");
    put("old.txt", "plain");
    put("letters/a.txt", "an invoice");
    String local = page("docs/recipes.md").split("## Other machines", -1)[0];
    Run recipes =
        sluice.shell("set -e\n" + String.join("", blocks(local, "sh"))).finish().expectExit(0);
    assertThat(recipes.output()).startsWith("300000\n").contains("a.txt");
    assertThat(folder.resolve("errors.log")).hasContent("Error 1\nerror 2\n");
    assertThat(folder.resolve("all.csv")).hasContent("id,name\n1,a\n2,b\n");
    assertThat(names("parts")).hasSize(3).startsWith("big-000001.log");
    assertThat(names("unpacked")).containsExactly("a.csv", "b.csv");
  }

  @Test
  void everyPluginHasAnExampleThatAGatewayAccepts() {
    Run examples =
        sluice
            .shell(
                """
        set -e
        export JOB=98c83129-bbd1-479d-8212-9010681d551f PIMP_TOKEN=$(printf %064d 1) CONSOLE_TOKEN=t ADDRESS=$(printf %080d 1):$(printf %024d 1)
        for name in $(sluice help | sed -n '/^Steps:/,$p' | grep -o '^  [a-z][a-z0-9]*' | sort -u); do sluice help $name; done >pages
        touch author.seed
        { echo services:; grep '^    [a-z]*: {' pages
          echo routes:
          grep '^  sluice pipe' pages | while read -r example; do
            eval "set -- ${example#sluice pipe}"
            steps=; [[ $example = *join* && $example != *split:* ]] && steps="'split:zip',"
            for step in "${@:2:$#-2}"; do steps+="'$step',"; done
            n=$((n + 1)); from=$1; case $from in *://*) ;; *) from=${from/#file:logs/file:in$n/}; [[ $from = file:* ]] || from=in$n/ ;; esac
            echo "  r$n: {from: '$from', steps: [$steps], to: '${!#}'}"
          done
        } >examples.yaml
        sluice check examples.yaml
        cat pages
        """)
            .finish()
            .expectExit(0);
    assertThat(examples.output().split("(?m)^(?=Step |Scheme |Service )", -1))
        .hasSizeGreaterThan(40)
        .allMatch(page -> page.contains("\nExample"));
    assertThat(
            examples.output().lines().filter(line -> !line.matches(" *(sluice pipe|\\w+: \\{).*")))
        .allMatch(line -> line.length() <= 80);
  }

  /** Waits as a reader would: for a command in the background to speak, or for a file to come. */
  private void expect(Run shell, String command, List<String> lines) throws IOException {
    int start = shell.output().length();
    type(shell, command);
    try {
      shell.awaitThat(
          () -> {
            List<String> said = timeless(shell.output().substring(start)).lines().toList();
            boolean isThere = lines.stream().map(ManualTest::timeless).allMatch(said::contains);
            if (!isThere && command.startsWith("ls ")) {
              type(shell, command);
            }
            return isThere;
          });
    } catch (AssertionError e) {
      throw new AssertionError(command + " printed: " + shell.output().substring(start), e);
    }
    assertThat(shell.output().substring(start)).as(command).contains("typed " + typed + ": 0\n");
  }

  private void type(Run shell, String command) throws IOException {
    String end = "typed " + ++typed + ": ";
    shell.stdin().write("%s\necho \"%s$?\"\n".formatted(command, end).getBytes(UTF_8));
    shell.stdin().flush();
    shell.awaitThat(() -> shell.output().contains(end));
  }

  /** Without what depends on the machine: times, and sizes that another deflater would change. */
  private static String timeless(String text) {
    return text.replaceAll("[\\d.]+ (MiB out|s\\b)", "N $1");
  }

  private static String page(String name) throws IOException {
    return Files.readString(Sluice.ROOT.resolve(name));
  }

  private static List<String> blocks(String page, String language) {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(page)
        .results()
        .map(block -> block.group(1))
        .toList();
  }
}
