package dev.sluice.ops.config.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.ServiceProvider;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice init}. */
@Component(
    service = Callable.class,
    property = {"sluice.command=init", "sluice.bundles=all"})
@Command(name = "init", description = "Write a gateway file to start from.")
public final class InitCommand implements Callable<Integer> {
  /** The starter's first line names it too. */
  private static final String SCHEMA = "sluice.schema.json";

  private final Gateway gateway;

  @Reference(
      target = "(" + Codec.FORMAT + "=json)",
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Codec json;

  @Reference volatile List<ServiceProvider> providers = List.of();

  @Parameters(paramLabel = "FILE", arity = "0..1", description = "Default: ${DEFAULT-VALUE}.")
  Path file = Path.of("sluice.yaml");

  @Option(names = "--schema", description = "Write only " + SCHEMA + " beside FILE, anew.")
  boolean schemaOnly;

  @Activate
  public InitCommand(@Reference Gateway gateway) {
    this.gateway = gateway;
  }

  @Override
  public Integer call() throws IOException {
    if (!schemaOnly) {
      writeStarter();
    }
    Path schema = file.resolveSibling(SCHEMA);
    Files.write(
        schema,
        Codec.required(json, "json")
            .encode("schema", Schema.of(gateway.routeOptions(), providers)));
    System.err.println(
        "sluice: wrote "
            + (schemaOnly ? schema : file + "; start it with \"sluice run " + file + "\""));
    return 0;
  }

  private void writeStarter() throws IOException {
    try (InputStream starter = requireNonNull(getClass().getResourceAsStream("starter.yaml"))) {
      Files.copy(starter, file);
    } catch (FileAlreadyExistsException e) {
      throw new ConfigurationException(file + " exists already; name another file");
    }
  }
}
