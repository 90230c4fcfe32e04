package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class OpenSearchTest extends WithServers {

  @Test
  void passagesAreIndexedOnceAndAnItemsErrorIsReported() throws IOException {
    String address = Ports.freeTcp();
    Path node = Sluice.ROOT.resolve("itests/scale/src/test/resources/SearchNode.java");
    sluice.shell("exec " + JAVA + "'" + node + "' " + port(address)).awaitMessage("ready");
    String curl = "curl -sf --noproxy '*' -H content-type:application/json http://" + address;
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
}
