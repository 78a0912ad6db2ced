import type { Json } from "../../model/value.js";

interface FriendlyName {
  /** The fields that it stands for, by resource type in lower case, or for a whole family of resources. */
  fields: Readonly<Record<string, readonly string[]>>;
  /** By resource type: what Azure means by leaving the property out. */
  defaults?: Readonly<Record<string, Json>>;
}

const AKS = "microsoft.containerservice/managedclusters";
const STORAGE = "microsoft.storage/storageaccounts";
const VAULT = "microsoft.keyvault/vaults";

function aks(deployed: string, planned: string): FriendlyName {
  return { fields: { [AKS]: [`properties.${deployed}`], azurerm_kubernetes_cluster: [planned] } };
}

export const FRIENDLY_NAMES: Readonly<Record<string, FriendlyName>> = {
  name: { fields: { kubernetes: ["metadata.name"] } },
  resourceGroup: {
    fields: {
      terraform: ["resource_group_name"],
      azurerm_resource_group: ["name"],
      kubernetes: ["metadata.namespace"],
    },
  },
  tags: {
    fields: { terraform: ["tags", "tags_all", "labels", "effective_labels"], kubernetes: ["metadata.labels"] },
  },
  httpsOnly: {
    fields: {
      [STORAGE]: ["properties.supportsHttpsTrafficOnly"],
      "microsoft.web/sites": ["properties.httpsOnly"],
      azurerm_storage_account: ["https_traffic_only_enabled", "enable_https_traffic_only"],
      terraform: ["https_only"],
    },
  },
  minimumTlsVersion: {
    fields: { [STORAGE]: ["properties.minimumTlsVersion"], azurerm_storage_account: ["min_tls_version"] },
  },
  publicBlobAccess: {
    fields: {
      [STORAGE]: ["properties.allowBlobPublicAccess"],
      azurerm_storage_account: ["allow_nested_items_to_be_public", "allow_blob_public_access"],
    },
  },
  purgeProtection: {
    fields: { [VAULT]: ["properties.enablePurgeProtection"], azurerm_key_vault: ["purge_protection_enabled"] },
    defaults: { [VAULT]: false, azurerm_key_vault: false },
  },
  privateCluster: {
    ...aks("apiServerAccessProfile.enablePrivateCluster", "private_cluster_enabled"),
    defaults: { [AKS]: false },
  },
  authorizedIpRanges: aks(
    "apiServerAccessProfile.authorizedIPRanges",
    "api_server_access_profile.authorized_ip_ranges",
  ),
  networkPlugin: aks("networkProfile.networkPlugin", "network_profile.network_plugin"),
  networkPolicy: aks("networkProfile.networkPolicy", "network_profile.network_policy"),
  outboundType: aks("networkProfile.outboundType", "network_profile.outbound_type"),
  kubernetesVersion: aks("kubernetesVersion", "kubernetes_version"),
  rbac: aks("enableRBAC", "role_based_access_control_enabled"),
  nodePools: { fields: { [AKS]: ["properties.agentPoolProfiles"] } },
};
