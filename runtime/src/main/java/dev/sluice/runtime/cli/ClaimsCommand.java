package dev.sluice.runtime.cli;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.ScopeType;

/** {@code sluice claims}: a short way to pipe from the URIs under which a worker keeps claims. */
@Command(name = "claims", description = "List and redeem the parts that workers have deferred.")
final class ClaimsCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Option(
      names = "--worker",
      paramLabel = "HOST:PORT",
      scope = ScopeType.INHERIT,
      description = "The worker that keeps them. Default: local, which reads this home's store.")
  String worker = "local";

  @Override
  public Integer call() throws IOException {
    return list();
  }

  @Command(
      name = "list",
      description = "Print id, expiry, bytes, name and reason of each open claim.")
  int list() throws IOException {
    return PipeCommand.run(main, uri("all"), "-", true);
  }

  @Command(name = "redeem", description = "Run a claim's steps now, once, and write the result.")
  int redeem(
      @Parameters(paramLabel = "CLAIM", description = "Its id, or its pipestream:// URI.")
          String claim,
      @Parameters(
              paramLabel = "SINK",
              defaultValue = "-",
              description = "Default: standard output.")
          String sink)
      throws IOException {
    if (!claim.matches("(?i)(pipestream://.*/)?c[0-9a-f]{16}(\\?.*)?")) {
      throw new ConfigurationException(
          "\"" + claim + "\" is no claim; \"sluice claims list\" shows their ids");
    }
    if (worker.equals("local") || claim.startsWith("pipestream://local/")) {
      // The claim's steps run in this process.
      main.platform().require(Kind.STEP, name -> true);
    }
    return PipeCommand.run(main, claim.contains("://") ? claim : uri(claim), sink, false);
  }

  private String uri(String reference) {
    return "pipestream://" + worker + "/claims/" + reference;
  }
}
