package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OpenSearchTest extends WithServers {

  private final String address = Ports.freeTcp();
  private final String curl =
      "curl -sf --noproxy '*' -H content-type:application/json http://" + address;

  OpenSearchTest() throws IOException {}

  @Test
  void documentIndexedAgainLosesWhatItNoLongerHasAndNamesakesAreKeptApart() throws IOException {
    serveOpenSearch(sluice, address);
    String sink = " opensearch://" + address + "/docs?tls=false";
    String bulk = " opensearch://" + address + "/many?tls=false";
    Files.write(folder.resolve("old doc.pdf"), Samples.pdf("stoat", "marten"));
    sluice.run("pipe", "old doc.pdf", "split:pages", "text", sink.strip()).expectExit(0);
    for (byte[] pdf : List.of(Samples.pdf("otter", "badger"), Samples.pdf("otter"))) {
      Files.write(folder.resolve("doc.pdf"), pdf);
      run("pipe doc.pdf split:pages text" + sink).expectExit(0);
    }
    sh(curl + "/docs/_refresh");
    assertThat(sh(curl + "/docs/_search"))
        .contains("otter", "stoat", "marten")
        .doesNotContain("badger");

    // More passages than one reply lists.
    for (int lines : new int[] {1100, 2}) {
      Files.writeString(folder.resolve("a.txt"), "fifteen letters\n".repeat(lines));
      run("pipe a.txt split:passages,size=16" + bulk).expectExit(0);
      sh(curl + "/many/_refresh");
      assertThat(sh(curl + "/many/_count")).contains("\"count\":" + lines + ",");
    }

    for (String month : List.of("jan", "feb")) {
      Path archive = Files.createDirectories(folder.resolve("months")).resolve(month + ".zip");
      Files.write(archive, Samples.zip(Map.of("report.txt", ("sales " + month).getBytes(UTF_8))));
    }
    run("pipe months split:zip text" + sink).expectExit(0);
    sh(curl + "/docs/_refresh");
    assertThat(sh(curl + "/docs/_search?q=sales"))
        .contains("\"value\":2,", "jan.zip", "feb.zip", "sales jan", "sales feb");
  }

  @Test
  void passagesAreIndexedOnceAndAnItemsErrorIsReported() throws IOException {
    serveOpenSearch(sluice, address);
    Files.writeString(
        folder.resolve("a.txt"), "The \"first\" passage.\n\nThe second one, in a café.\n");

    for (int run = 0; run < 2; run++) {
      run("pipe a.txt split:passages,size=30 opensearch://" + address + "/docs?tls=false")
          .expectExit(0);
    }
    sh(curl + "/docs/_refresh");
    assertThat(sh(curl + "/docs/_count")).contains("\"count\":2");
    assertThat(sh(curl + "/docs/_search?q=second"))
        .contains("\"document\":\"a.txt\",\"page\":0,\"passage\":2", "café");

    sh(
        curl
            + "/numbers -X PUT -d '{\"mappings\":{\"properties\":{\"text\":{\"type\":\"long\"}}}}'");
    assertThat(
            run("pipe a.txt opensearch://" + address + "/numbers?tls=false")
                .expectExit(1)
                .messages())
        .contains("failed to parse field [text]");
  }

  @Test
  void folderIsKeptInStepWithItsVectorsAndAnswersAQuestion() throws IOException {
    serveOpenSearch(sluice, address);
    String index = "opensearch://" + address + "/kb?tls=false";
    sh("mkdir kb other; echo Refunds take a week. >kb/a.txt; echo Herons wade. >kb/b.txt");
    sh("echo Soup is at noon. >other/a.txt; echo Otters swim. >kb/c.txt");
    run("index kb " + index).expectExit(0);
    run("index other " + index).expectExit(0);
    assertThat(sh(curl + "/kb/_mapping"))
        .contains("knn_vector", "\"dimension\":384", "all-MiniLM-L6-v2");
    assertThat(sluice.run("search", index, "--ask", "money back").expectExit(0).output())
        .startsWith("a.txt, passage 1: Refunds");

    sh("rm kb/a.txt; echo Storks fly. >kb/b.txt");
    assertThat(run("index kb " + index).expectExit(0).messages())
        .contains("1 file unchanged, 1 removed");
    assertThat(sh(curl + "/kb/_search?_source=text"))
        .contains("\"value\":3,", "Soup", "Storks", "Otters");
    assertThat(run("search " + index + " storks --json").output()).contains("\"origin\":\"b.txt\"");

    sh(curl + "/kb -X DELETE");
    run("index kb " + index + " --embed none").expectExit(0);
    assertThat(sh(curl + "/kb/_count")).contains("\"count\":2,");
  }
}
