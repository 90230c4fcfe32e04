package dev.sluice.connector.file.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FolderSyncsTest {
  private final FolderSyncs syncs = new FolderSyncs();

  @Test
  void folderThatCouldNotBeSyncedFailsTheCommitButNoLaterOne(@TempDir Path parent)
      throws IOException {
    Path folder = parent.resolve("gone");
    assertThatThrownBy(() -> Async.await(syncs.sync(folder)))
        .hasMessage("cannot write " + folder + ": no such file or folder");
    assertThat(syncs.sync(Files.createDirectory(folder))).succeedsWithin(Duration.ofMinutes(1));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fileSystemThatDoesNotSyncFoldersIsNoFailure() {
    assertThat(syncs.sync(Path.of("/proc"))).succeedsWithin(Duration.ofMinutes(1));
  }
}
