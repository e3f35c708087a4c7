package dev.discern.system.operation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** The tables of docs/operations.md, so that the tests do exactly what the page says. */
final class OperationsPage {
  private OperationsPage() {}

  /** The ACLs that the page lists for the purpose, granted to the user. */
  static List<AclBinding> acls(String purpose, String name, String user) throws IOException {
    List<AclBinding> acls = new ArrayList<>();
    for (List<String> row : table("| For | Resource |", name)) {
      if (row.get(0).equals(purpose)) {
        ResourceType type = ResourceType.fromString(constant(row.get(1)));
        for (String resource : row.get(2).split(", ", -1)) {
          ResourcePattern pattern =
              new ResourcePattern(
                  type,
                  resource.replace("*", ""),
                  resource.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL);
          for (String operation : row.get(3).split(", ", -1)) {
            AclOperation allowed = AclOperation.fromString(constant(operation));
            acls.add(
                new AclBinding(
                    pattern,
                    new AccessControlEntry("User:" + user, "*", allowed, AclPermissionType.ALLOW)));
          }
        }
      }
    }
    assertThat(acls).as("the ACLs for %s", purpose).isNotEmpty();
    return acls;
  }

  /** Every topic of a pipeline, with the count wherever the page leaves a choice. */
  static List<NewTopic> topics(String name, int partitions) throws IOException {
    List<NewTopic> topics = new ArrayList<>();
    for (List<String> row : table("| Topic | Partitions |", name)) {
      Map<String, String> config = new HashMap<>();
      for (String setting : row.get(2).split(" ", -1)) {
        config.put(setting.split("=", 2)[0], setting.split("=", 2)[1]);
      }
      for (String topic : row.get(0).split(", ", -1)) {
        int count = row.get(1).equals("1") ? 1 : partitions;
        topics.add(new NewTopic(topic, count, (short) 1).configs(config));
      }
    }
    return topics;
  }

  private static String constant(String camelCase) {
    return camelCase.replaceAll("(?<=.)(?=[A-Z])", "_");
  }

  private static List<List<String>> table(String heading, String name) throws IOException {
    return Files.readAllLines(Project.root().resolve("docs/operations.md")).stream()
        .dropWhile(line -> !line.startsWith(heading))
        .skip(2)
        .takeWhile(line -> line.startsWith("|"))
        .map(line -> line.substring(1).replace("`", "").replace("NAME", name))
        .map(line -> Arrays.stream(line.split("\\|", -1)).map(String::strip).toList())
        .toList();
  }
}
