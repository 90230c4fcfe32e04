package dev.sluice.itests.osgi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeService;
import org.osgi.service.metatype.ObjectClassDefinition;

@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class BundlesTest extends Container {
  private static final String PIPESTREAM = "dev.sluice.protocol.pipestream";
  private static final String QUIC = "dev.sluice.transport.quic";

  @Test
  public void streamMovesOverQuicOnARouteFromConfigurationAdmin() throws Exception {
    route("in", "pipestream:in", "split:lines,size=4, example-upper, join", "out/");
    try (Sink sink = dial("in")) {
      sink.write(text("a.txt", "one\ntwo\nthree\n")).get(60, TimeUnit.SECONDS);
    }
    assertEquals("ONE\nTWO\nTHREE\n", Files.readString(folder.resolve("out/a.txt")));
  }

  @Test
  public void metatypeDescribesRoutesAndServices() {
    assertEquals(
        List.of(
            "from", "steps", "workers", "send", "policy", "retries", "timeout", "defer", "jobs",
            "names", "resume", "rate", "rejects", "joblog", "to"),
        keys("dev.sluice.route"));
    assertTrue(keys("dev.sluice.service.pipestream").containsAll(List.of("listen", "worker")));
  }

  @Test
  public void metatypeGivesNumbersFlagsAndChoicesTheirTypes() {
    assertEquals(AttributeDefinition.INTEGER, routeKey("retries").getType());
    assertEquals(AttributeDefinition.BOOLEAN, routeKey("resume").getType());
    assertEquals(List.of("plain", "origin"), List.of(routeKey("names").getOptionValues()));
  }

  @Test
  public void stoppingPipeStreamDrains() throws Exception {
    drains(bundle(PIPESTREAM), false);
  }

  @Test
  public void updatingPipeStreamDrains() throws Exception {
    drains(bundle(PIPESTREAM), true);
  }

  @Test
  public void stoppingQuicDrains() throws Exception {
    drains(bundle(QUIC), false);
  }

  @Test
  public void updatingQuicDrains() throws Exception {
    drains(bundle(QUIC), true);
  }

  private void drains(Bundle bundle, boolean update) throws Exception {
    route("in", "pipestream:in", "", "out/");
    route("bystander", "file:files/?settle=0s", "example-upper", "copies/");
    // In another process, since this one's client goes with the bundle.
    try (Sluice other = Sluice.shared().env("SLUICE_HOME", home.folder().toString())) {
      other.shell("mkfifo slow").expectExit(0);
      Run sender = other.begin("pipe", "-q", "slow", "pipestream://" + address + "/in");
      OutputStream input = Files.newOutputStream(other.folder().resolve("slow"));
      // More than the sender holds back, so that the stream is under way while it is unfinished.
      String half = "x".repeat(6 << 20);
      input.write(half.getBytes(UTF_8));
      until("the stream is under way", () -> !gateway.status().streams().isEmpty());
      // Only now, since it would idle out while a slow machine starts the sender.
      Witness witness = witness();

      CompletableFuture<Void> leaving = Async.blocking(() -> leave(bundle, update));
      witness.goAway.get(60, TimeUnit.SECONDS);
      bystanderMoves("during");
      assertFalse("the bundle waits for its stream", leaving.isDone());

      input.write(half.getBytes(UTF_8));
      input.close();
      sender.expectExit(0);
      assertEquals(2L * half.length(), Files.size(folder.resolve("out/slow")));
      leaving.get(60, TimeUnit.SECONDS);
    }
    bystanderMoves("after");
    bundle.start();
    until("the service is back", () -> isListening() && isRunning("in"));
    try (Sink samePort = dial("in")) {
      samePort.write(text("again", "again")).get(60, TimeUnit.SECONDS);
    }
    assertEquals("again", Files.readString(folder.resolve("out/again")));
    assertEquals(List.of(), gateway.status().failures());
  }

  private static Void leave(Bundle bundle, boolean update) throws BundleException {
    if (update) {
      bundle.update();
    } else {
      bundle.stop();
    }
    return null;
  }

  private void bystanderMoves(String name) throws Exception {
    assertTrue(isRunning("bystander"));
    Files.move(Files.writeString(folder.resolve(name), name), folder.resolve("files/" + name));
    until("the other route has moved a file", () -> Files.exists(folder.resolve("copies/" + name)));
  }

  private Witness witness() throws Exception {
    var witness = new Witness();
    Duration patience = Duration.ofMinutes(1);
    var settings =
        new LinkSettings(
            "pipestream/1", TlsIdentity.in(home.keys()), true, patience, patience, 1, 0);
    context
        .getService(context.getServiceReference(MultiplexedTransport.class))
        .connect(HostPort.parse(address), settings, witness::greet);
    witness.greeted.get(60, TimeUnit.SECONDS);
    return witness;
  }

  private AttributeDefinition routeKey(String key) {
    return attributes("dev.sluice.route")
        .filter(it -> it.getID().equals(key))
        .findAny()
        .orElseThrow();
  }

  private List<String> keys(String pid) {
    return attributes(pid).map(AttributeDefinition::getID).toList();
  }

  private Stream<AttributeDefinition> attributes(String pid) {
    return Stream.of(
        context
            .getService(context.getServiceReference(MetaTypeService.class))
            .getMetaTypeInformation(bundle("dev.sluice.ops.config"))
            .getObjectClassDefinition(pid, null)
            .getAttributeDefinitions(ObjectClassDefinition.ALL));
  }
}
