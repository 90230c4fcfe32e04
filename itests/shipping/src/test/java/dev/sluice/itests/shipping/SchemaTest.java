package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

class SchemaTest {
  @AutoClose private final Sluice sluice = Sluice.shared();
  private final Path folder = sluice.folder();
  private JsonSchema schema;

  @Test
  void initPointsToASchemaThatTakesTheExamplesAndFindsMistakes() throws IOException {
    sluice.call("init").expectExit(0);
    String starter = Files.readString(folder.resolve("sluice.yaml"));
    Path named = folder.resolve(starter.replaceFirst("(?s).*?\\$schema=(\\S+).*", "$1"));
    // The library carries this draft's own schema, and so fetches none.
    schema =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
            .getSchema(Files.readString(named));

    assertThat(mistakes(starter)).isEmpty();
    for (String example : List.of("backup", "pdfs", "signed-tokens", "tokens")) {
      Path file = Sluice.ROOT.resolve("runtime/examples/" + example + "/sluice.yaml");
      assertThat(mistakes(Files.readString(file))).as(example).isEmpty();
    }
    assertThat(mistakes("routes: {a: {from: a/, to: b/, retries: '${TRIES}'}}")).isEmpty();
    assertThat(mistakes("routes: {a: {from: a/, to: b/, step: gzip}}")).contains("'step'");
    assertThat(mistakes("routes: {a: {from: a/, to: b/, retries: -1}}")).contains("retries");
    assertThat(mistakes("routes: {a: {from: a/, to: b/, names: odd}}")).contains("origin");
    assertThat(mistakes("routes: {a: {to: b/}}")).contains("'from'");
    assertThat(mistakes("services: {pipestream: {worker: maybe}}")).contains("worker");
    assertThat(mistakes("services: {pipestrem: {}}")).contains("'pipestrem'");
  }

  private String mistakes(String yaml) {
    Object read = new Load(LoadSettings.builder().build()).loadFromString(yaml);
    return schema.validate(new ObjectMapper().valueToTree(read)).stream()
        .map(ValidationMessage::getMessage)
        .collect(Collectors.joining("\n"));
  }
}
